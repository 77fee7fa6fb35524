// Apache Parquet. Each leaf of its schema is a column, so that the fields of a struct are columns too.
import type { FileMetaData, SchemaTree } from 'hyparquet';
import { LinAlgError } from '../../errors.js';
import { requireFromHere } from '../../runtime/addon.js';
import { type Plan, pause } from '../../runtime/job.js';
import { fileError } from '../faults.js';
import type { Parser, ParserSettings } from '../parser.js';
import { Effort } from '../slices.js';
import type { TableOptions } from '../table/options.js';
import { RecordTable, STEPS_PER_VALUE } from '../table/records.js';
import { Expansion, wholeFile } from './archive.js';
import { statedKinds } from './pandas.js';
import { checkStruct } from './parquet-checks.js';
import { isRepeated, PageLimits, ParquetColumn } from './parquet-column.js';

type ParquetOptions = TableOptions & { maxEntries?: number | undefined };

/** The metadata is decoded all at once, into up to fifty times as many bytes of the heap. */
const MAX_FOOTER_BYTES = 2 ** 24;

/** Whatever the library stumbles over is a fault of the file. */
function decoding<Result>(source: string, decode: () => Result): Result {
  try {
    return decode();
  } catch (error) {
    if (error instanceof LinAlgError) throw error;
    throw fileError(
      source,
      `the Parquet file is damaged, cut short or of an unknown kind (${(error as Error).message}).`,
    );
  }
}

/** The paths from the root to each leaf. */
function leavesOf(path: SchemaTree[]): SchemaTree[][] {
  const { children } = path[path.length - 1];
  return children.length === 0 ? [path] : children.flatMap((child) => leavesOf([...path, child]));
}

/** A list is named without the levels that only wrap its entries. */
function nameOf([, ...path]: SchemaTree[]): string {
  const list = path.findIndex(isRepeated);
  const isPlainList = list > 0 && path.slice(list).every(({ children }) => children.length <= 1);
  return (isPlainList ? path.slice(0, list) : path).map(({ element }) => element.name).join('.');
}

function isNumeric(path: SchemaTree[]): boolean {
  const { type = '', logical_type: logical, converted_type: converted } = path[path.length - 1].element;
  const meaning = logical?.type ?? converted;
  const isNumber = meaning
    ? /^(?:U?INT|DECIMAL|FLOAT16|NULL)(?!ERVAL)/.test(meaning)
    : /^(?:INT32|INT64|FLOAT|DOUBLE)$/.test(type);
  return (
    isNumber && path.filter(isRepeated).length <= 1 && !path.some(({ element }) => element.converted_type === 'MAP')
  );
}

function readSchema(file: Buffer): [FileMetaData, SchemaTree[][]] {
  const { parquetMetadata, parquetSchema } = requireFromHere('hyparquet') as typeof import('hyparquet');
  const footer = new Uint8Array(file.subarray(-8 - file.readUInt32LE(file.length - 8)));
  if (footer.length > MAX_FOOTER_BYTES) throw new Error(`its metadata has more than ${MAX_FOOTER_BYTES} bytes`);
  checkStruct(footer);
  const metadata = parquetMetadata(footer.buffer);
  return [metadata, leavesOf([parquetSchema(metadata)])];
}

function* readParquet(file: Buffer, settings: ParserSettings, options: ParquetOptions): Plan<void> {
  const { source } = settings;
  const [metadata, leaves] = decoding(source, () => readSchema(file));
  const names = decoding(source, () => leaves.map(nameOf));
  const note = metadata.key_value_metadata?.find(({ key }) => key === 'pandas')?.value;
  const stated = statedKinds(names, leaves.map(isNumeric), note);
  const table = new RecordTable(settings, options, { names, stated, hasLines: false });
  // What the metadata promises is judged at once, and what the pages claim as they come.
  const promised = new Expansion(source, file.length, options.maxEntries);
  for (const { columns } of metadata.row_groups)
    for (const { meta_data: chunk } of columns)
      promised.add(Float64Array.BYTES_PER_ELEMENT * Number(chunk?.num_values ?? 0));
  const expansion = new Expansion(source, file.length, options.maxEntries);
  const [cells, effort] = [new Array<unknown>(leaves.length), new Effort()];
  let row = 0;
  for (const group of metadata.row_groups) {
    const limits = new PageLimits(expansion, source);
    const columns = decoding(source, () =>
      leaves.map((path, j) => new ParquetColumn(file, group.columns[j].meta_data as never, path, limits)),
    );
    for (const end = row + Number(group.num_rows); row < end; ) {
      let values = 1;
      for (let j = 0; j < columns.length; j++) {
        const column = columns[j];
        while (column.isUsedUp)
          if (effort.spend(STEPS_PER_VALUE * (1 + decoding(source, () => column.load())))) yield* pause();
        cells[j] = column.cells[column.next++];
        values += Array.isArray(cells[j]) ? (cells[j] as unknown[]).length : 1;
      }
      const work = table.add(++row, cells);
      if (work) yield* work;
      if (effort.spend(STEPS_PER_VALUE * values)) yield* pause();
    }
    if (!columns.every((column) => column.isUsedUp)) throw fileError(source, 'a column has more rows than its group.');
  }
  if (row !== Number(metadata.num_rows))
    throw fileError(source, `it promises ${metadata.num_rows} rows, but has ${row}.`);
  yield* table.finish();
}

export function parquetParser(settings: ParserSettings, options: ParquetOptions): Parser {
  return wholeFile(settings, (file) => readParquet(file, settings, options));
}
