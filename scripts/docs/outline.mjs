// What the reference lists, on which page, and in which order.
import { Comment, Converter, DeclarationReflection, ReflectionKind as Kind, makeRecursiveVisitor } from 'typedoc';

/**
 * @typedef {import('typedoc').Reflection} Reflection
 * @typedef {import('typedoc').SomeType} SomeType
 * @typedef {{ file: string, title: string, entries: DeclarationReflection[] }} Page
 */

/** The folders of lib/, in the order of the reference. */
export const SECTIONS = {
  eigen: 'Eigenvalues and matrix functions',
  svd: 'Singular values',
  solve: 'Systems and least squares',
  'low-rank': 'Large problems, PCA and streams',
  io: 'Files',
  matrix: 'Matrices',
  runtime: 'Shared options and types',
  'errors.ts': 'Errors',
  batch: 'Stacks',
  cluster: 'Clusters',
};
const KINDS = [Kind.Function, Kind.Class, Kind.Interface, Kind.TypeAlias];

/** @param {DeclarationReflection} declaration */
const fileOf = (declaration) => declaration.sources?.[0].fileName ?? '';
/** @param {DeclarationReflection} declaration */
const lineOf = (declaration) => declaration.sources?.[0].line ?? 0;
/** TypeDoc gives each entry point its own copy of a type that is not exported. @param {DeclarationReflection} entry */
const keyOf = (entry) => `${fileOf(entry)}: ${entry.name}`;

/** @param {DeclarationReflection} entry */
export const folderOf = (entry) => /** @type {keyof typeof SECTIONS} */ (fileOf(entry).split('/')[0]);

/** @param {DeclarationReflection} declaration */
export const commentOf = (declaration) =>
  declaration.comment ?? declaration.signatures?.[0].comment ?? declaration.getSignature?.comment;

/** @param {DeclarationReflection} declaration */
export const twinOf = (declaration) =>
  /** @type {DeclarationReflection} */ (declaration.parent).children?.find(
    ({ name }) => name === `${declaration.name}Sync`,
  );

/** The members that a class or an interface declares itself, with their twins. @param {DeclarationReflection} entry */
export const ownMembers = (entry) =>
  (entry.children ?? []).filter((member) => !member.flags.isInherited).sort((a, b) => lineOf(a) - lineOf(b));

/** @param {DeclarationReflection} declaration */
export const isTwin = ({ name }) => name.endsWith('Sync');

/** Every type that a declaration mentions. @param {DeclarationReflection} declaration @returns {(SomeType | undefined)[]} */
export const typesIn = ({ type, getSignature, signatures = [] }) => [
  type,
  getSignature?.type,
  ...signatures.flatMap((signature) =>
    [...(signature.typeParameters ?? []), ...(signature.parameters ?? []), signature].map((each) => each.type),
  ),
];

/** The given declarations, and all that their types lead to. @param {Iterable<DeclarationReflection>} start */
function reachableFrom(start) {
  const found = new Set(start);
  const visitor = makeRecursiveVisitor({
    reference: ({ reflection }) => void (reflection instanceof DeclarationReflection && found.add(reflection)),
  });
  for (const entry of found) {
    if (!entry.kindOf(KINDS)) continue;
    const types = [...(entry.extendedTypes ?? []), ...[entry, ...ownMembers(entry)].flatMap(typesIn)];
    for (const type of types) type?.visit(visitor);
  }
  return [...found];
}

export class Outline {
  /** By the name of TypeDoc's module. @type {Map<string, Page>} */
  pages = new Map();
  /**
   * The strings that an option or a type allows, which its declaration may only compute.
   * @type {Map<Reflection, { words: string[], isAll: boolean }>}
   */
  choices = new Map();
  /** @type {Set<DeclarationReflection>} */
  exported = new Set();
  /** @type {Map<string, { page: Page, entry: DeclarationReflection }>} */
  #places = new Map();

  /** @param {Converter} converter */
  constructor(converter) {
    converter.on(Converter.EVENT_CREATE_DECLARATION, (context, declaration) => {
      const { checker } = context;
      const symbol = context.getSymbolFromReflection(declaration);
      if (!symbol) return;
      const module = declaration.parent?.kindOf(Kind.Module) && context.getSymbolFromReflection(declaration.parent);
      if (module && checker.tryGetMemberInModuleExports(declaration.name, module)) this.exported.add(declaration);

      if (!declaration.kindOf([Kind.Property, Kind.TypeAlias])) return;
      const isAlias = declaration.kindOf(Kind.TypeAlias);
      const declared = isAlias ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
      const type = declaration.flags.isOptional ? declared.getNonNullableType() : declared;
      const parts = type.isUnion() ? type.types : [type];
      const words = parts.flatMap((part) => (part.isStringLiteral() ? `'${part.value}'` : [])).sort();
      if (words.length > 0) this.choices.set(declaration, { words, isAll: words.length === parts.length });
    });
  }

  /** @param {import('typedoc').ProjectReflection} project */
  arrange(project) {
    const folders = Object.keys(SECTIONS);
    const modules = project.children ?? [];
    for (const module of modules) {
      const isMain = module.name === 'index';
      module.name = isMain ? 'eigenworks' : module.name;
      const title = isMain ? 'eigenworks' : `eigenworks/${module.name}`;
      this.pages.set(module.name, { file: `${module.name}.md`, title, entries: [] });
    }
    // An alias without a comment only serves to infer types.
    const isListed = (/** @type {DeclarationReflection} */ entry) =>
      entry.kindOf(KINDS) && (this.exported.has(entry) || !entry.kindOf(Kind.TypeAlias) || entry.comment);
    const listed = reachableFrom(this.exported)
      .filter(isListed)
      .sort(
        (a, b) =>
          folders.indexOf(folderOf(a)) - folders.indexOf(folderOf(b)) ||
          fileOf(a).slice(0, -3).localeCompare(fileOf(b).slice(0, -3), 'en') ||
          KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) ||
          lineOf(a) - lineOf(b),
      );
    for (const entry of listed) {
      if (this.#places.has(keyOf(entry))) continue;
      const page = /** @type {Page} */ (this.pages.get(folderOf(entry)) ?? this.pages.get('eigenworks'));
      this.#places.set(keyOf(entry), { page, entry });
      page.entries.push(entry);
    }
  }

  /** Where a declaration is described. A member is described with its owner. @param {Reflection | undefined} target */
  placeOf(target) {
    let entry = target;
    while (entry?.parent && !entry.parent.kindOf(Kind.Module)) entry = entry.parent;
    return entry instanceof DeclarationReflection ? this.#places.get(keyOf(entry)) : undefined;
  }

  /** Whether a type is plain data that its own comment describes in full. @param {DeclarationReflection} entry */
  isShape(entry) {
    const members = ownMembers(entry);
    return !this.exported.has(entry) && members.length > 0 && !members.some(commentOf);
  }

  undocumented() {
    return [...this.#places].flatMap(([key, { entry }]) => [
      ...(lacksSentence(entry) ? [key] : []),
      ...(this.isShape(entry) ? [] : ownMembers(entry).filter(lacksSentence)).map(({ name }) => `${key}.${name}`),
    ]);
  }
}

/** TypeDoc lends an interface the comment of its base, which does not count. @param {DeclarationReflection} declaration */
function lacksSentence(declaration) {
  const text = (/** @type {import('typedoc').Comment | undefined} */ comment) =>
    Comment.combineDisplayParts(comment?.summary);
  const own = text(commentOf(declaration));
  const bases = declaration.extendedTypes ?? [];
  return own === '' || bases.some((base) => base.type === 'reference' && text(base.reflection?.comment) === own);
}
