// Zip files: NumPy's .npz, SciPy's sparse matrices within one, and a single file that was zipped.
import { outOfRange, show } from '../../errors.js';
import type { Dense } from '../../matrix/storage.js';
import type { Plan } from '../../runtime/job.js';
import { fileError } from '../faults.js';
import { NpyParser, readNpyText } from '../npy.js';
import { refuseSpreadsheets } from '../other-formats.js';
import type { Bare, Parser, ParserSettings } from '../parser.js';
import type { Sparseness } from '../sparseness.js';
import { Expansion, wholeFile } from './archive.js';
import { readScipySparse, type SparseArrays } from './scipy-sparse.js';
import { listMembers, type Member, unzip } from './zip.js';

export interface ZipOptions {
  name?: string | undefined;
  maxEntries?: number | undefined;
  sparse?: Sparseness | undefined;
}

/** Makes the parser for a member of any format. */
export type MemberOpener = (settings: ParserSettings, name: string) => Parser;

const MAX_WORD_BYTES = 2 ** 10;

const nameOf = ({ name }: Member): string => name.replace(/\.npy$/, '');
/** Folders, and what macOS adds. */
const isClutter = ({ name }: Member): boolean => /\/$|^__MACOSX\/|(?:^|\/)\.DS_Store$/.test(name);

function choose(members: Member[], source: string, name: string | undefined): Member {
  const listed =
    members
      .slice(0, 20)
      .map((member) => show(nameOf(member)))
      .join(', ') + (members.length > 20 ? ', …' : '');
  if (members.length === 0) throw fileError(source, 'the zip file is empty.');
  if (name === undefined && members.length > 1)
    throw fileError(source, `the file is ambiguous: it holds ${listed}. Set name to one of them.`);
  const member = members.find((each) => name === undefined || each.name === name || nameOf(each) === name);
  if (member) return member;
  throw outOfRange('options.name', `one of ${listed}`, name);
}

class Archive implements SparseArrays {
  readonly members: Member[];
  readonly #expansion: Expansion;

  constructor(
    private readonly zip: Buffer,
    private readonly settings: ParserSettings,
    maxEntries: number | undefined,
  ) {
    this.members = listMembers(zip, settings.source).filter((member) => !isClutter(member));
    this.#expansion = new Expansion(settings.source, zip.length, maxEntries);
  }

  has(name: string): boolean {
    return this.members.some((member) => member.name === `${name}.npy`);
  }

  *parse(member: Member, open: MemberOpener): Plan<void> {
    this.#expansion.add(member.size);
    const parser = open(this.#settingsOf(member), member.name);
    yield* unzip(this.zip, member, this.settings.source, (bytes) => parser.push(bytes));
    yield* parser.finish() ?? [];
  }

  *numbers(name: string): Plan<Dense & { shape: number[] }> {
    const found: Bare[] = [];
    const member = this.#member(name);
    const deliver = (array: unknown): void => void found.push(array as Bare);
    const parser = new NpyParser(
      { ...this.#settingsOf(member), batchRows: Number.POSITIVE_INFINITY, keepsFloats: false, deliver },
      3,
    );
    yield* this.parse(member, () => parser);
    return { ...(found[0].matrix as Dense), shape: parser.header?.shape ?? [] };
  }

  /** The content of an array that holds one short string, of bytes or of UTF-32. */
  *word(name: string): Plan<string> {
    const [member, pieces]: [Member, Uint8Array[]] = [this.#member(name), []];
    if (member.size <= MAX_WORD_BYTES)
      yield* unzip(this.zip, member, this.settings.source, (bytes) => void pieces.push(bytes));
    const bytes = Buffer.concat(pieces);
    return bytes.toString('latin1', readNpyText(bytes, this.settings.source)?.offset).replaceAll('\0', '');
  }

  #settingsOf({ name, size }: Member): ParserSettings {
    return { ...this.settings, source: `${name} in ${this.settings.source}`, size };
  }

  #member(name: string): Member {
    const member = this.members.find((each) => each.name === `${name}.npy`);
    if (member) return member;
    throw fileError(this.settings.source, `the sparse matrix lacks its array ${show(name)}.`);
  }
}

export function zipParser(
  settings: ParserSettings,
  { name, maxEntries, sparse = false }: ZipOptions,
  open: MemberOpener,
): Parser {
  return wholeFile(settings, function* (zip) {
    const archive = new Archive(zip, settings, maxEntries);
    refuseSpreadsheets(
      archive.members.map((member) => member.name),
      settings.source,
    );
    if (name === undefined && ['format', 'shape', 'data'].every((array) => archive.has(array)))
      settings.deliver({ matrix: yield* readScipySparse(archive, settings, sparse) });
    else yield* archive.parse(choose(archive.members, settings.source, name), open);
  });
}
