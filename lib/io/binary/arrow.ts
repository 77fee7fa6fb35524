// An Arrow table in memory. It is known by its members, so that no Arrow library is needed here.
import type { ArrowTable } from '../../matrix/foreign.js';
import { type Plan, pause } from '../../runtime/job.js';
import type { ParserSettings } from '../parser.js';
import { Effort } from '../slices.js';
import type { TableOptions } from '../table/options.js';
import { RecordTable, STEPS_PER_VALUE } from '../table/records.js';
import { statedKinds } from './pandas.js';

/** The ids of Arrow's Schema.fbs. apache-arrow adds −1 for a dictionary. */
const TYPE = { none: 1, int: 2, float: 3, decimal: 7, date: 8, timestamp: 10, dictionary: -1 };
const LIST_TYPES = [12, 16, 21];

interface ArrowType {
  typeId?: number;
  scale?: number;
  dictionary?: ArrowType;
  children?: { type: ArrowType }[];
}

/** How a value of this type becomes a cell, and whether that is a number or an array of them. */
function cellMaker({ typeId = 0, scale = 0, dictionary, children }: ArrowType): [(value: unknown) => unknown, boolean] {
  if (typeId === TYPE.dictionary && dictionary) return cellMaker(dictionary);
  if (typeId === TYPE.date || typeId === TYPE.timestamp) return [(value) => new Date(Number(value)), false];
  // apache-arrow gives the digits without their point.
  if (typeId === TYPE.decimal)
    return [(value) => (typeof value === 'number' ? value : Number(`${value}e${-scale}`)), true];
  if (!LIST_TYPES.includes(typeId) || !children)
    return [(value) => value, typeId === TYPE.int || typeId === TYPE.float || typeId === TYPE.none];
  const [make, isNumeric] = cellMaker(children[0].type);
  return [(list) => Array.from(list as Iterable<unknown>, (entry) => (entry === null ? null : make(entry))), isNumeric];
}

export function* readArrow(arrow: ArrowTable, settings: ParserSettings, options: TableOptions): Plan<void> {
  const { fields, metadata } = arrow.schema;
  const makers = fields.map(({ type }) => cellMaker(type as ArrowType));
  const names = fields.map(({ name }) => String(name));
  const stated = statedKinds(
    names,
    makers.map(([, isNumeric]) => isNumeric),
    metadata?.get('pandas'),
  );
  const table = new RecordTable(settings, options, { names, stated, hasLines: false });
  const columns = fields.map((_, j) => (arrow.getChildAt(j) ?? [])[Symbol.iterator]());
  const [cells, effort] = [new Array<unknown>(columns.length), new Effort()];
  for (let row = 1; row <= arrow.numRows; row++) {
    let values = 0;
    for (let j = 0; j < columns.length; j++) {
      const { value = null } = columns[j].next();
      cells[j] = value === null ? null : makers[j][0](value);
      values += Array.isArray(cells[j]) ? 4 * (cells[j] as unknown[]).length : 4;
    }
    const work = table.add(row, cells);
    if (work) yield* work;
    if (effort.spend(STEPS_PER_VALUE * (1 + values))) yield* pause();
  }
  yield* table.finish();
}
