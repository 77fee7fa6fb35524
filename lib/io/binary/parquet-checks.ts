// hyparquet trusts the counts that it reads: one wrong byte can make it loop for minutes, or exhaust the heap. These
// walk the same bytes first, without keeping anything, and throw if a count cannot be true.

/** The types of Thrift's compact protocol. */
const THRIFT = { stop: 0, true: 1, false: 2, byte: 3, i16: 4, i64: 6, double: 7, binary: 8, list: 9, struct: 12 };
const MAX_NESTING = 32;
/** Writers pad the last run of a page by up to this many values. */
const MAX_PADDING = 512;

class Walk {
  constructor(
    private readonly bytes: Uint8Array,
    public at = 0,
  ) {}

  get isAtEnd(): boolean {
    return this.at >= this.bytes.length;
  }

  byte(): number {
    if (this.isAtEnd) throw new Error('a count reaches beyond its bytes');
    return this.bytes[this.at++];
  }

  varint(): number {
    for (let [value, scale] = [0, 1]; scale < 2 ** 70; scale *= 128) {
      const byte = this.byte();
      value += scale * (byte & 127);
      if (byte < 128) return value;
    }
    throw new Error('a number is too long');
  }

  skip(count: number): void {
    this.at += count;
  }

  thriftValue(type: number, depth: number): void {
    if (depth > MAX_NESTING) throw new Error('its metadata is nested too deeply');
    if (type === THRIFT.struct) {
      for (let field = this.byte(); (field & 15) !== THRIFT.stop; field = this.byte()) {
        if (field >> 4 === 0) this.varint();
        if ((field & 15) > THRIFT.false) this.thriftValue(field & 15, depth + 1);
      }
    } else if (type === THRIFT.list) {
      const head = this.byte();
      for (let left = head >> 4 === 15 ? this.varint() : head >> 4; left > 0; left--)
        this.thriftValue(head & 15, depth + 1);
    } else if (type >= THRIFT.i16 && type <= THRIFT.i64) this.varint();
    else if (type === THRIFT.binary) this.skip(this.varint());
    else if (type === THRIFT.double) for (let k = 0; k < 8; k++) this.byte();
    else if (type >= THRIFT.true && type <= THRIFT.byte) this.byte();
    else throw new Error('its metadata has an unknown type');
  }
}

/** The footer, or the header of a page. Returns its length. */
export function checkStruct(bytes: Uint8Array): number {
  const walk = new Walk(bytes);
  walk.thriftValue(THRIFT.struct, 0);
  return walk.at;
}

/** Up to `count` values of `width` bits, in runs that are repeated or packed. */
export function checkRuns(bytes: Uint8Array, at: number, width: number, count: number): void {
  const walk = new Walk(bytes, at);
  for (let seen = 0; seen < count && !walk.isAtEnd; ) {
    const header = walk.varint();
    const [isPacked, length] = [header % 2 === 1, Math.floor(header / 2)];
    seen += isPacked ? 8 * length : length;
    if (seen > count + MAX_PADDING || width > 32) throw new Error('a run is longer than its page');
    // hyparquet takes a byte even for a run that has none.
    walk.skip(isPacked ? Math.max(1, length * width) : Math.ceil(width / 8));
  }
}
