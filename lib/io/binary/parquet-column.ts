// One column of a Parquet row group, a page at a time. hyparquet decodes the pages. Its own loop over them is async,
// runs without a break and sets no limits, so that is here.
import { getHeapStatistics } from 'node:v8';
import type { ColumnMetaData, Compressors, SchemaTree } from 'hyparquet';
import { LinAlgError } from '../../errors.js';
import { requireFromHere } from '../../runtime/addon.js';
import type { Expansion } from './archive.js';
import { checkRuns, checkStruct } from './parquet-checks.js';

type ColumnModule = typeof import('hyparquet/src/column.js');
type Decoder = Parameters<ColumnModule['readPage']>[2];
type PageHeader = Parameters<ColumnModule['readPage']>[1];
type Page = ReturnType<ColumnModule['readPage']>;

/** On the heap, where a decoded page lies. Text, dates and decimals are an object each. */
const BYTES_PER_VALUE = { number: 32, other: 160 };

/** Statistics within it may hold two long values. */
const MAX_HEADER_BYTES = 2 ** 20;

const zlib = (): typeof import('node:zlib') => requireFromHere('node:zlib') as typeof import('node:zlib');
const others = (): typeof import('hyparquet-compressors') =>
  requireFromHere('hyparquet-compressors') as typeof import('hyparquet-compressors');

/** Each is held to the length that its page states. hyparquet has Snappy itself. */
const CODECS: Compressors = {
  GZIP: (bytes, length) => zlib().gunzipSync(bytes, { maxOutputLength: length }),
  BROTLI: (bytes, length) => zlib().brotliDecompressSync(bytes, { maxOutputLength: length }),
  ZSTD(bytes, length) {
    // Node has had its own, which is several times faster, since 22.15.
    const native = (zlib() as { zstdDecompressSync?: typeof import('node:zlib').gunzipSync }).zstdDecompressSync;
    return native?.(bytes, { maxOutputLength: length }) ?? others().decompressZstd(bytes, new Uint8Array(length));
  },
  LZ4: (bytes, length) => others().decompressLz4(bytes, length),
  LZ4_RAW: (bytes, length) => others().decompressLz4Raw(bytes, length),
};

export const isRepeated = ({ element }: { element: { repetition_type?: string } }): boolean =>
  element.repetition_type === 'REPEATED';

function readerOf({ buffer, byteOffset, length }: Uint8Array): { view: DataView; offset: number } {
  return { view: new DataView(buffer, byteOffset, length), offset: 0 };
}

/** What the columns of a row group share. */
export class PageLimits {
  readonly #heapLimit = getHeapStatistics().heap_size_limit / 2;
  #onHeap = 0;

  constructor(
    readonly expansion: Expansion,
    private readonly source: string,
  ) {}

  /** The heap's overflow would end the process. */
  hold(bytes: number): void {
    this.#onHeap += bytes;
    if (this.#onHeap > this.#heapLimit)
      throw new LinAlgError('ERR_TOO_LARGE', `The pages of ${this.source} are too large. Save smaller row groups.`);
  }
}

export class ParquetColumn {
  /** The cells of whole rows, of which `next` have been taken. */
  cells: ArrayLike<unknown> = [];
  next = 0;
  /** The pages that are still to come. */
  #bytes: Uint8Array;
  /** The nodes above a value that may be absent or repeated. */
  readonly #optional: SchemaTree[];
  readonly #decoder: Decoder;
  readonly #pages = requireFromHere('hyparquet/src/column.js') as ColumnModule;
  readonly #convert = requireFromHere('hyparquet/src/convert.js') as typeof import('hyparquet/src/convert.js');
  #dictionary: Page['data'];
  /** A list may go on in the next page. */
  #unfinished: unknown[] | null | undefined;
  #held = 0;

  /** `schemaPath` leads from the root to the column. */
  constructor(
    file: Buffer,
    chunk: ColumnMetaData,
    schemaPath: SchemaTree[],
    private readonly limits: PageLimits,
  ) {
    const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    this.#bytes = file.subarray(start, start + Number(chunk.total_compressed_size));
    this.#optional = schemaPath.slice(1).filter(({ element }) => element.repetition_type !== 'REQUIRED');
    this.#decoder = {
      ...chunk,
      pathInSchema: chunk.path_in_schema,
      element: schemaPath[schemaPath.length - 1].element,
      schemaPath,
      parsers: this.#convert.DEFAULT_PARSERS,
    };
  }

  get isUsedUp(): boolean {
    return this.next === this.cells.length;
  }

  /** Decodes the next page, which may hold no whole row, and returns the number of its values. */
  load(): number {
    const rest = this.#bytes;
    const start = checkStruct(rest.subarray(0, MAX_HEADER_BYTES));
    const header = this.#pages.parquetHeader(readerOf(rest));
    const { compressed_page_size: packedSize, uncompressed_page_size: size, crc } = header;
    const counted = header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header;
    const count = counted?.num_values ?? -1;
    const packed = rest.subarray(start, start + packedSize);
    if (!(count >= 0 && size >= 0 && packed.length === packedSize)) throw new Error('a page header is out of range');
    if (crc !== undefined && (zlib().crc32(packed) | 0) !== crc) throw new Error('a page fails its checksum');
    this.#bytes = rest.subarray(start + packedSize);

    const { type } = this.#decoder;
    const heap = count * (type === 'DOUBLE' || type === 'FLOAT' ? BYTES_PER_VALUE.number : BYTES_PER_VALUE.other);
    const isDictionary = header.type === 'DICTIONARY_PAGE';
    this.limits.expansion.add(Math.max(size, Float64Array.BYTES_PER_ELEMENT * count));
    this.limits.hold(heap - this.#held);
    this.#held = isDictionary ? 0 : heap;

    const bytes = this.#unpack(packed, header);
    this.#checkRuns(bytes, header, count);
    const plain = { ...header, compressed_page_size: size };
    const page = this.#pages.readPage(
      readerOf(bytes),
      plain,
      { ...this.#decoder, codec: 'UNCOMPRESSED' },
      this.#dictionary,
      0,
    );
    if (Array.isArray(page.data) && page.data.includes(undefined)) throw new Error('a value is not in its dictionary');
    if (isDictionary) this.#dictionary = this.#convert.convert(page.data ?? [], this.#decoder);
    [this.cells, this.next] = [isDictionary ? [] : this.#rowsOf(page), 0];
    return count;
  }

  /** In a page of version 2, the levels are never compressed. */
  #unpack(packed: Uint8Array, { uncompressed_page_size: size, data_page_header_v2: second }: PageHeader): Uint8Array {
    const { decompressPage } = requireFromHere(
      'hyparquet/src/datapage.js',
    ) as typeof import('hyparquet/src/datapage.js');
    const levels = second ? second.repetition_levels_byte_length + second.definition_levels_byte_length : 0;
    const codec = second?.is_compressed === false || size === levels ? 'UNCOMPRESSED' : this.#decoder.codec;
    const values = decompressPage(
      packed.subarray(levels, size === levels ? levels : undefined),
      size - levels,
      codec,
      CODECS,
    );
    return levels === 0 ? values : Buffer.concat([packed.subarray(0, levels), values]);
  }

  /** A data page holds the repetition levels, the definition levels, and the values or their places in a dictionary. */
  #checkRuns(bytes: Uint8Array, header: PageHeader, count: number): void {
    const second = header.type === 'DATA_PAGE_V2' ? header.data_page_header_v2 : undefined;
    const first = header.type === 'DATA_PAGE' ? header.data_page_header : undefined;
    if (header.type === 'DICTIONARY_PAGE' && header.dictionary_page_header?.num_values === count) return;
    if ((first ?? second)?.num_values !== count || (second && !(second.num_nulls >= 0)))
      throw new Error('a page has the header of another kind');
    const highest = [this.#optional.filter(isRepeated).length, this.#optional.length];
    const lengths = second && [second.repetition_levels_byte_length, second.definition_levels_byte_length];
    let at = 0;
    for (const [k, level] of highest.entries()) {
      if (level === 0) continue;
      const length = lengths?.[k] ?? readerOf(bytes).view.getUint32(at, true);
      at = lengths ? k * lengths[0] : at + 4;
      checkRuns(bytes, at, 32 - Math.clz32(level), count);
      at += length;
    }
    const encoding = (first ?? second)?.encoding ?? '';
    const isRunOfBits = first ? this.#decoder.type === 'BOOLEAN' : encoding === 'RLE';
    if (!/RLE|DICTIONARY/.test(encoding)) return;
    if (isRunOfBits) checkRuns(bytes, at + 4, 1, count);
    else checkRuns(bytes, at + 1, bytes[at], count);
  }

  /** A nested column has two levels for each value: 0 starts a row, and the highest says that the value is there. */
  #rowsOf({ data = [], definitionLevels, repetitionLevels }: Page): ArrayLike<unknown> {
    if (!definitionLevels || !repetitionLevels) return data;
    const optional = this.#optional;
    const entryLevel = 1 + optional.findIndex(isRepeated);
    if (optional.length === 0) return data;
    const rows: unknown[] = [];
    for (let k = 0, taken = 0; k < definitionLevels.length; k++) {
      const value = definitionLevels[k] === optional.length ? data[taken++] : null;
      if (entryLevel === 0) rows.push(value);
      else if (repetitionLevels[k] > 0) this.#unfinished?.push(value);
      else {
        if (this.#unfinished !== undefined) rows.push(this.#unfinished);
        this.#unfinished = definitionLevels[k] < entryLevel ? null : [value];
      }
    }
    if (this.#bytes.length === 0 && this.#unfinished !== undefined) rows.push(this.#unfinished);
    return rows;
  }
}
