/**
 * The byte layout under both serializers. Strings are not written in place: they are joined into
 * long runs that follow the body, so that a thousand short strings cost one call to the encoder and
 * one to the decoder.
 */

/** Tags of the values that have no identity. Each format numbers its own from `FIRST_FREE_TAG`. */
const enum Tag {
  Undefined,
  Null,
  False,
  True,
  Natural,
  Double,
  String,
  Int64,
  BigInt,
}
export const FIRST_FREE_TAG = 16;

/** A run ends at this many characters. A string that was sliced from a run keeps it in memory. */
const RUN_LENGTH = 16_384;
const HEADER_BYTES = 4;
const LARGEST_SCALAR_BYTES = 9;

export interface WriterMark {
  readonly position: number;
  readonly runCount: number;
  readonly run: string;
}

export class ByteWriter {
  private bytes = new Uint8Array(256);
  private view = new DataView(this.bytes.buffer);
  private position = HEADER_BYTES;
  private readonly runs: string[] = [];
  private run = '';
  private runCharacters = 0;

  /** The size so far, counting a character as one byte. */
  get byteLength(): number {
    return this.position + this.runCharacters + this.run.length;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.position++] = value;
  }

  /** A whole number below 2^32, seven bits a byte. */
  natural(value: number): void {
    this.reserve(LARGEST_SCALAR_BYTES);
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.bytes[this.position++] = rest | 0x80;
    this.bytes[this.position++] = rest;
  }

  double(value: number): void {
    this.reserve(LARGEST_SCALAR_BYTES);
    this.view.setFloat64(this.position, value, true);
    this.position += 8;
  }

  string(value: string): void {
    this.natural(value.length);
    this.run += value;
    if (this.run.length >= RUN_LENGTH) this.endRun();
  }

  block(value: Uint8Array): void {
    this.natural(value.length);
    this.reserve(value.length);
    this.bytes.set(value, this.position);
    this.position += value.length;
  }

  /** Writes a tag and the value. Returns false, having written nothing, for a value with identity. */
  primitive(value: unknown): boolean {
    if (typeof value === 'string') {
      this.byte(Tag.String);
      this.string(value);
    } else if (typeof value === 'number') this.number(value);
    else if (typeof value === 'boolean') this.byte(value ? Tag.True : Tag.False);
    else if (value === null) this.byte(Tag.Null);
    else if (value === undefined) this.byte(Tag.Undefined);
    else if (typeof value === 'bigint') this.bigint(value);
    else return false;
    return true;
  }

  mark(): WriterMark {
    return { position: this.position, runCount: this.runs.length, run: this.run };
  }

  rewind({ position, runCount, run }: WriterMark): void {
    for (const dropped of this.runs.splice(runCount)) this.runCharacters -= dropped.length;
    this.position = position;
    this.run = run;
  }

  /** The result is the only view of its buffer, so it can be transferred. */
  finish(): Uint8Array {
    if (this.run) this.endRun();
    const runs = this.runs.map(measureRun);
    const size = runs.reduce((sum, run) => sum + RUN_HEADER_BYTES + run.size, this.position);
    const output = Buffer.allocUnsafeSlow(size);
    output.set(this.bytes.subarray(0, this.position));
    let offset = this.position;
    output.writeUInt32LE(offset, 0);
    for (const { text, encoding, size } of runs) {
      offset = output.writeUInt8(ENCODINGS.indexOf(encoding), offset);
      offset = output.writeUInt32LE(size, offset);
      offset += output.write(text, offset, size, encoding);
    }
    return new Uint8Array(output.buffer, output.byteOffset, size);
  }

  private number(value: number): void {
    if ((value & 0x3fffffff) === value && !Object.is(value, -0)) {
      this.byte(Tag.Natural);
      this.natural(value);
    } else {
      this.byte(Tag.Double);
      this.double(value);
    }
  }

  private bigint(value: bigint): void {
    if (BigInt.asIntN(64, value) === value) {
      this.byte(Tag.Int64);
      this.reserve(LARGEST_SCALAR_BYTES);
      this.view.setBigInt64(this.position, value, true);
      this.position += 8;
    } else {
      this.byte(Tag.BigInt);
      this.string(value.toString());
    }
  }

  private endRun(): void {
    this.runs.push(this.run);
    this.runCharacters += this.run.length;
    this.run = '';
  }

  private reserve(size: number): void {
    if (this.position + size > this.bytes.length) this.grow(size);
  }

  private grow(size: number): void {
    const larger = new Uint8Array(Math.max(this.bytes.length * 2, this.position + size + 256));
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}

const ENCODINGS = ['latin1', 'utf16le'] as const;
const RUN_HEADER_BYTES = 5;

interface MeasuredRun {
  readonly text: string;
  readonly encoding: (typeof ENCODINGS)[number];
  readonly size: number;
}

/** Both encodings are plain copies of V8's own, and unlike UTF-8 they keep lone surrogates. */
function measureRun(text: string): MeasuredRun {
  return /[\u0100-\uffff]/.test(text)
    ? { text, encoding: 'utf16le', size: text.length * 2 }
    : { text, encoding: 'latin1', size: text.length };
}

export class ByteReader {
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private readonly bodyEnd: number;
  private position = HEADER_BYTES;
  private nextRun: number;
  private run = '';
  private runPosition = 0;

  constructor({ buffer, byteOffset, byteLength }: Uint8Array) {
    this.bytes = Buffer.from(buffer, byteOffset, byteLength);
    this.view = new DataView(buffer, byteOffset, byteLength);
    this.bodyEnd = this.nextRun = this.view.getUint32(0, true);
    if (this.bodyEnd > byteLength) throw new RangeError('The bytes end early.');
  }

  get isAtEnd(): boolean {
    return this.position >= this.bodyEnd;
  }

  byte(): number {
    return this.bytes[this.position++];
  }

  natural(): number {
    let byte = this.bytes[this.position++];
    if (byte < 0x80) return byte;
    let value = byte & 0x7f;
    for (let shift = 7; byte >= 0x80; shift += 7) {
      byte = this.bytes[this.position++];
      value |= (byte & 0x7f) << shift;
    }
    return value >>> 0;
  }

  double(): number {
    this.position += 8;
    return this.view.getFloat64(this.position - 8, true);
  }

  string(): string {
    const length = this.natural();
    if (this.runPosition + length > this.run.length) this.startRun();
    return this.run.slice(this.runPosition, (this.runPosition += length));
  }

  /** A view of the input, not a copy. */
  block(): Uint8Array {
    const length = this.natural();
    this.position += length;
    return new Uint8Array(
      this.bytes.buffer,
      this.bytes.byteOffset + this.position - length,
      length,
    );
  }

  /** The value that follows a tag below `FIRST_FREE_TAG`. */
  primitive(tag: number): unknown {
    switch (tag) {
      case Tag.String:
        return this.string();
      case Tag.Natural:
        return this.natural();
      case Tag.Double:
        return this.double();
      case Tag.Null:
        return null;
      case Tag.Undefined:
        return undefined;
      case Tag.False:
        return false;
      case Tag.True:
        return true;
      case Tag.Int64:
        this.position += 8;
        return this.view.getBigInt64(this.position - 8, true);
      case Tag.BigInt:
        return BigInt(this.string());
      default:
        throw new RangeError(`No value has the tag ${tag}.`);
    }
  }

  private startRun(): void {
    const encoding = ENCODINGS[this.bytes[this.nextRun]];
    const start = this.nextRun + RUN_HEADER_BYTES;
    this.nextRun = start + this.view.getUint32(this.nextRun + 1, true);
    if (this.nextRun > this.bytes.length) throw new RangeError('The bytes end early.');
    this.run = this.bytes.toString(encoding, start, this.nextRun);
    this.runPosition = 0;
  }
}
