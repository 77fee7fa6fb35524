// The reference's layout. The plugin's own gives headings to every overload and parameter, and repeats every inherited
// option and Sync twin, which makes it several times as long.
import { DeclarationReflection, ReflectionKind as Kind, makeRecursiveVisitor } from 'typedoc';
import { MarkdownTheme, MarkdownThemeContext } from 'typedoc-plugin-markdown';
import { commentOf, folderOf, isTwin, ownMembers, SECTIONS, twinOf, typesIn } from './outline.mjs';

/**
 * @typedef {import('./outline.mjs').Outline} Outline
 * @typedef {import('typedoc').Reflection} Reflection
 * @typedef {import('typedoc').SignatureReflection} Signature
 * @typedef {import('typedoc').SomeType} Type
 * @typedef {import('typedoc-plugin-markdown').MarkdownPageEvent<Reflection>} PageEvent
 */

const NOTICE = '<!-- Generated from the JSDoc in lib/ by `npm run docs`. Do not edit. -->';
const INTRODUCTION =
  '[The basics](../basics.md) explains the matrices, options and errors that all calls share. A `Sync` twin takes the ' +
  'same arguments as its async function, and returns the result itself. A type that is marked "not exported" describes ' +
  'a shape, and cannot be imported by name.';

/** @param {(string | false | undefined)[]} blocks */
const paragraphs = (blocks) => blocks.filter(Boolean).join('\n\n');
/** @param {string} text */
const oneLine = (text) => text.replace(/\s*\n\s*/g, ' ').trim();
/** @param {string[]} cells */
const row = (cells) => `| ${cells.map((cell) => oneLine(cell).replaceAll('|', '\\|')).join(' | ')} |`;
/** @param {string[]} lines */
const code = (lines) => ['```ts', ...lines, '```'].join('\n');
/** @param {Type | string | undefined} type */
const typeText = (type) => String(type).replaceAll('"', "'").replaceAll('<ArrayBufferLike>', '');

/** @param {Signature} signature */
function signatureText({ name, parameters = [], type, parent, typeParameters = [] }) {
  const bounds = typeParameters.map((each) => `${each.name} extends ${typeText(each.type)}`).join(', ');
  const prefix = parent.flags.isStatic ? 'static ' : '';
  const suffix = `${parent.flags.isOptional ? '?' : ''}${bounds && `<${bounds}>`}`;
  const list = parameters.map((parameter) => {
    const isOptional = parameter.flags.isOptional || parameter.defaultValue !== undefined;
    return `${parameter.name}${isOptional ? '?' : ''}: ${typeText(parameter.type)}`;
  });
  if (parent.kindOf(Kind.Constructor)) return `new ${name}(${list.join(', ')})`;
  return `${prefix}${name}${suffix}(${list.join(', ')}): ${typeText(type)}`;
}

class CompactContext extends MarkdownThemeContext {
  /** @param {MarkdownTheme} theme @param {PageEvent} page @param {Outline} outline */
  constructor(theme, page, outline) {
    super(theme, page, theme.application.options);
    this.outline = outline;
    const render = () => (page.model.isProject() ? this.index() : this.module());
    this.templates = { ...this.templates, index: render, reflection: render };
  }

  /** @override @param {Reflection} target */
  urlTo(target) {
    const place = this.outline.placeOf(target);
    if (!place) return '';
    return `${place.page.file === this.page.url ? '' : place.page.file}#${place.entry.name.toLowerCase()}`;
  }

  /** @param {Reflection} target */
  link(target) {
    return `[\`${target.name}\`](${this.urlTo(target)})`;
  }

  index() {
    const rows = [...this.outline.pages.values()]
      .sort((a, b) => a.title.localeCompare(b.title, 'en'))
      .flatMap((page) =>
        Object.entries(SECTIONS).flatMap(([folder, title]) => {
          const links = page.entries
            .filter((entry) => folderOf(entry) === folder && entry.kindOf([Kind.Function, Kind.Class]))
            .filter((entry) => this.outline.exported.has(entry) && !isTwin(entry))
            .map((entry) => this.link(entry));
          return links.length > 0 ? row([`[\`${page.title}\`](${page.file})`, title, links.join(', ')]) : [];
        }),
      );
    const table = [row(['Import from', 'Subject', 'Functions and classes']), row(['---', '---', '---']), ...rows];
    return `${paragraphs([NOTICE, '# Reference', INTRODUCTION, table.join('\n')])}\n`;
  }

  module() {
    const { title, entries = [] } = this.outline.pages.get(this.page.model.name) ?? {};
    const sections = Object.entries(SECTIONS).flatMap(([folder, heading]) => {
      const here = entries.filter((entry) => folderOf(entry) === folder && !isTwin(entry));
      return here.length > 0 ? [`## ${heading}`, ...here.map((entry) => this.entry(entry))] : [];
    });
    return `${paragraphs([NOTICE, `# \`${title}\``, '[Index of the reference](README.md)', ...sections])}\n`;
  }

  /** @param {DeclarationReflection} entry */
  entry(entry) {
    const members = ownMembers(entry).filter((member) => !isTwin(member));
    const bases = this.links(entry.extendedTypes ?? [], entry, false);
    const mentioned = this.links([entry, ...members].flatMap(typesIn), entry);
    const twin = twinOf(entry);
    const isPlainAlias = entry.kindOf(Kind.TypeAlias) && entry.type && entry.type.type !== 'conditional';
    const isShape = this.outline.isShape(entry);
    const notes = [
      !this.outline.exported.has(entry) && '_Not exported._',
      twin && `Blocking twin: \`${twin.name}\`.`,
      bases && `Extends ${(entry.extendedTypes ?? []).some(isPick) ? 'part of ' : ''}${bases}.`,
      mentioned && `Types: ${mentioned}.`,
    ];
    const table = [row(['Member', 'Description']), row(['---', '---']), ...members.map((each) => this.member(each))];
    return paragraphs([
      `### \`${entry.name}\``,
      entry.signatures && code(this.forms(entry)),
      isPlainAlias && code([`type ${entry.name} = ${this.typeOf(entry)}`]),
      isShape && code([this.shape(members)]),
      this.summary(entry),
      this.details(entry)
        .map((detail) => `- ${detail}`)
        .join('\n'),
      members.length > 0 && !isShape && table.join('\n'),
      ...[entry, ...members]
        .flatMap((each) => commentOf(each)?.getTags('@example') ?? [])
        .map((tag) => this.text(tag.content)),
      notes.filter(Boolean).join(' '),
    ]);
  }

  /** @param {DeclarationReflection[]} members @returns {string} */
  shape(members) {
    return `{ ${members.flatMap((member) => this.forms(member)).join('; ')} }`;
  }

  /** @param {DeclarationReflection} member */
  forms(member) {
    const { signatures, name, flags } = member;
    return signatures?.map(signatureText) ?? [`${name}${flags.isOptional ? '?' : ''}: ${this.typeOf(member)}`];
  }

  /** @param {DeclarationReflection} member */
  member(member) {
    const inner = member.type?.type === 'reflection' ? ownMembers(member.type.declaration) : [];
    const twin = twinOf(member);
    const description = [
      this.summary(member),
      ...this.details(member),
      ...inner.map((field) => `\`${field.name}\`: ${this.summary(field)}`),
      twin ? `Blocking twin: \`${twin.name}\`.` : '',
    ];
    return row([
      this.forms(member)
        .map((form) => `\`${form}\``)
        .join('<br>'),
      description.join(' '),
    ]);
  }

  /** @param {DeclarationReflection} declaration */
  typeOf(declaration) {
    const { words = [], isAll = false } = this.outline.choices.get(declaration) ?? {};
    if (isAll) return words.join(' | ');
    const type = declaration.type ?? declaration.getSignature?.type;
    // TypeDoc prints the methods of an object type as `any`.
    const spell = (/** @type {Type} */ part) =>
      part.type === 'reflection' && part.declaration.children?.some(({ signatures }) => signatures)
        ? this.shape(ownMembers(part.declaration))
        : part.stringify('unionElement');
    const text = typeText(type?.type === 'union' ? type.types.map(spell).join(' | ') : type);
    const spelled = text.replace(/Choice<'\w+'>|keyof typeof \w+/, words.join(' | '));
    return declaration.flags.isOptional ? spelled.replace(/ \| undefined$/, '') : spelled;
  }

  /** @param {import('typedoc').CommentDisplayPart[] | undefined} parts */
  text(parts = []) {
    return this.helpers.getCommentParts(parts).trim();
  }

  /** @param {DeclarationReflection} declaration */
  summary(declaration) {
    const overloads = (declaration.signatures ?? []).map(({ comment }) => comment);
    return paragraphs([...new Set([commentOf(declaration), ...overloads].map((each) => this.text(each?.summary)))]);
  }

  /** What the tags say of parameters, results and errors. @param {DeclarationReflection} declaration */
  details(declaration) {
    const parameters = declaration.signatures?.[0].parameters?.filter(({ comment }) => comment) ?? [];
    const tagged = (/** @type {`@${string}`} */ tag, /** @type {string} */ label) =>
      (commentOf(declaration)?.getTags(tag) ?? []).map(({ content }) => `**${label}** ${this.text(content)}`);
    return [
      ...parameters.map(({ name, comment }) => `\`${name}\`: ${this.text(comment?.summary)}`),
      ...tagged('@returns', 'Returns'),
      ...tagged('@throws', 'Throws'),
      ...tagged('@see', 'See'),
    ].map(oneLine);
  }

  /**
   * Links to the listed types among these, also by way of aliases that are not listed.
   * @param {(Type | undefined)[]} types @param {DeclarationReflection} owner
   */
  links(types, owner, withArguments = true) {
    /** @type {Set<Reflection>} */
    const seen = new Set([owner]);
    /** @type {Set<string>} */
    const found = new Set();
    /** @param {import('typedoc').ReferenceType} reference */
    const follow = ({ reflection: target }) => {
      if (!(target instanceof DeclarationReflection) || seen.has(target)) return;
      seen.add(target);
      if (this.outline.placeOf(target)) found.add(this.link(target));
      else target.type?.visit(visitor);
    };
    const visitor = makeRecursiveVisitor({ reference: follow });
    for (const type of types) {
      if (withArguments || isPick(type)) type?.visit(visitor);
      else if (type?.type === 'reference') follow(type);
    }
    return [...found].join(', ');
  }
}

/** @param {Type | undefined} type */
const isPick = (type) => type?.type === 'reference' && type.name === 'Pick';

/** @param {Outline} outline */
export function compactTheme(outline) {
  return class extends MarkdownTheme {
    /** @override @param {PageEvent} page */
    getRenderContext(page) {
      return new CompactContext(this, page, outline);
    }
  };
}
