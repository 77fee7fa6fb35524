import type { Column } from '../table/columns.js';

/** What a schema says of each column. pandas leaves a `note` in JSON, which names the columns that were its index. */
export function statedKinds(names: string[], isNumeric: boolean[], note: string | undefined): Column['stated'][] {
  let index = new Set<unknown>();
  try {
    index = new Set(JSON.parse(note ?? '{}').index_columns);
  } catch {
    // The table is whole without its note.
  }
  return names.map((name, j) => (index.has(name) ? 'index' : isNumeric[j] ? undefined : 'text'));
}
