// Writes lib/runtime/operations.ts from the built addon's description of itself. With --check, only compares.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildNative } from './build/native.mjs';
import { main, root, SetupError } from './build/tools.mjs';

/**
 * @typedef {{ name: string, fields: Record<string, Type> }} RecordType
 * @typedef {string | RecordType | { name: string, words: string[] } | { optional: Type } | { list: Type }} Type
 * @typedef {{ dtypes: string[], input: RecordType, report?: RecordType }} Operation
 */

const require = createRequire(import.meta.url);
const PATH = 'lib/runtime/operations.ts';

/** The types that have a name, as they are met. */
class Declarations {
  /** @type {Map<string, string[]>} */
  choices = new Map();
  /** @type {Map<string, string>} */
  records = new Map();

  /** @param {Record<string, Type>} fields @returns {string} */
  members(fields) {
    return Object.entries(fields)
      .map(
        ([name, type]) => `${name}${typeof type === 'object' && 'optional' in type ? '?' : ''}: ${this.typeOf(type)};`,
      )
      .join(' ');
  }

  /** @param {Type} type @returns {string} */
  typeOf(type) {
    if (typeof type === 'string') return type;
    if ('optional' in type) return `${this.typeOf(type.optional)} | undefined`;
    if ('list' in type) return `readonly (${this.typeOf(type.list)})[]`;
    if ('words' in type) {
      this.choices.set(type.name, type.words);
      return `Choice<'${type.name}'>`;
    }
    const body = `{ ${this.members(type.fields)} }`;
    if (type.name) this.records.set(type.name, body);
    return type.name || body;
  }
}

/** The expressions for the arguments that stand for `value`. @param {string} value @param {Type} type @returns {string[]} */
function flatten(value, type) {
  if (typeof type === 'string') return [value];
  if ('fields' in type)
    return Object.entries(type.fields).flatMap(([name, field]) => flatten(`${value}.${name}`, field));
  return ['words' in type ? `CHOICES.${type.name}.indexOf(${value})` : value];
}

/** @param {{ dtype: Type } & Record<string, Operation>} description */
function generate({ dtype, ...operations }) {
  const declared = new Declarations();
  declared.typeOf(dtype);
  const [signatures, flatteners] = /** @type {string[][]} */ ([[], []]);
  for (const [name, { dtypes, input, report }] of Object.entries(operations)) {
    const tag = dtypes.length > 0 ? `dtype: ${dtypes.map((word) => `'${word}'`).join(' | ')};` : '';
    signatures.push(
      `${name}(input: { ${tag} ${declared.members(input.fields)} }): ${report ? declared.typeOf(report) : 'undefined'};`,
    );
    flatteners.push(`${name}: (x) => [${[...(tag ? flatten('x.dtype', dtype) : []), ...flatten('x', input)]}],`);
  }
  return `// Generated from native/binding/operations/, which also explains the fields. Do not edit: run \`npm run operations\`.

    /** Floats if they are entries of a matrix whose dtype is 'float32', and doubles otherwise. The addon checks which. */
    export type Reals = Float64Array | Float32Array;

    export const CHOICES = {\n${[...declared.choices].map(([name, words]) => `${name}: ${JSON.stringify(words)}`)}} as const;

    export type Choice<Name extends keyof typeof CHOICES> = (typeof CHOICES)[Name][number];

    ${[...declared.records].map(([name, body]) => `export interface ${name} ${body}`).join('\n\n')}

    export interface Operations { ${signatures.join('\n')} }

    export type OperationName = keyof Operations;
    export type Input<Name extends OperationName> = Parameters<Operations[Name]>[0];
    export type Report<Name extends OperationName> = ReturnType<Operations[Name]>;

    /** The arguments of each operation, in the order in which the addon reads them. */
    export const ARGUMENTS: { readonly [Name in OperationName]: (input: Input<Name>) => unknown[] } = {\n${flatteners.join('\n')}};`;
}

main(() => {
  const checks = process.argv.includes('--check');
  if (!checks) buildNative();
  const source = generate(JSON.parse(require('node-gyp-build')(root).describe()).fields);
  const format = [require.resolve('@biomejs/biome/bin/biome'), 'format', `--stdin-file-path=${PATH}`];
  const text = execFileSync(process.execPath, format, { input: source, encoding: 'utf8', cwd: root });
  if (!checks) writeFileSync(join(root, PATH), text);
  else if (text !== readFileSync(join(root, PATH), 'utf8'))
    throw new SetupError(`${PATH} does not match the addon. Run \`npm run operations\`.`);
});
