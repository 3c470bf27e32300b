/**
 * The byte layout under both serializers. Strings are not written in place: they are joined into
 * long runs that follow the body, so that a thousand short strings cost one call to the decoder.
 */

import {
  ENCODINGS,
  NO_RUNS,
  RUN_HEADER_BYTES,
  StringRuns,
  type RunsMark,
} from './records/string-runs';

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

const HEADER_BYTES = 4;
const LARGEST_SCALAR_BYTES = 9;

export interface WriterMark extends RunsMark {
  readonly position: number;
}

export class ByteWriter {
  private bytes = new Uint8Array(256);
  private view = new DataView(this.bytes.buffer);
  private position = HEADER_BYTES;
  private readonly runs = new StringRuns();

  get byteLength(): number {
    return this.position + this.runs.byteLength;
  }

  /** Starts afresh, and keeps the memory that it has grown. */
  clear(): this {
    this.position = HEADER_BYTES;
    this.runs.rewind(NO_RUNS);
    return this;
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
    if (value.length > 0) this.runs.add(value);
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
    const { byteLength, runStart } = this.runs;
    return { position: this.position, byteLength, runStart };
  }

  rewind(mark: WriterMark): void {
    this.position = mark.position;
    this.runs.rewind(mark);
  }

  /** The result is the only view of its buffer, so it can be transferred. */
  finish(): Uint8Array {
    const output = new Uint8Array(Buffer.allocUnsafeSlow(this.byteLength).buffer);
    this.view.setUint32(0, this.position, true);
    output.set(this.bytes.subarray(0, this.position));
    this.runs.copyTo(output, this.position);
    return output;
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
