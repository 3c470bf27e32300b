/** Sinks that turn the bytes of JSON values into a vector, with no value in between for common ones. */
import {
  BooleanBuilder,
  BytesBuilder,
  DoubleBuilder,
  ExactBuilder,
  IntBuilder,
  vectorOf,
  type DataType,
  type Value,
  type Vector,
  type VectorBuilder,
} from '@firesteel/columnar';
import {
  POWERS_OF_TEN,
  SAFE_DIGITS,
  scanDate,
  scanDouble,
  scanned,
  scanNumber,
  scanTimestamp,
} from '../files/scanning';
import { LETTER_N, QUOTE, type JsonScanner } from './scanner';

export interface Sink {
  readonly length: number;
  /**
   * Adds the value at whose first byte the scanner stands. False if it is not strict JSON or does not
   * fit, and then part of it may have been added.
   */
  read(scanner: JsonScanner): boolean;
  append(value: Value): void;
  /** Forgets the rows from this one on. */
  truncate(length: number): void;
  /** Gives the rows so far, and starts again with none. */
  take(): Vector;
}

/** The plain way from the text of a value, which gives `undefined` if it does not fit. */
export type Convert = (text: string) => Value | undefined;

export function truncateBuilder(builder: VectorBuilder, length: number): void {
  builder.nulls?.fill(0, length, builder.length);
  builder.length = length;
}

/** Holds values as they are, for the types that have no faster way. */
export class ValueSink implements Sink {
  private readonly values: Value[] = [];

  constructor(
    private readonly type: DataType,
    private readonly convert: Convert,
  ) {}

  get length(): number {
    return this.values.length;
  }

  read(scanner: JsonScanner): boolean {
    const start = scanner.at;
    if (!scanner.skipValue()) return false;
    const value = this.convert(scanner.block.toString('utf8', start, scanner.at));
    if (value !== undefined) this.values.push(value);
    return value !== undefined;
  }

  append(value: Value): void {
    this.values.push(value);
  }

  truncate(length: number): void {
    this.values.length = length;
  }

  take(): Vector {
    return vectorOf(this.type, this.values.splice(0));
  }
}

/** Each subclass has its own `read`, so that the calls in it go to one known builder. */
abstract class BuildingSink<Builder extends VectorBuilder> implements Sink {
  protected builder: Builder;

  constructor(
    private readonly newBuilder: (capacity: number) => Builder,
    private readonly convert: Convert,
  ) {
    this.builder = newBuilder(16);
  }

  get length(): number {
    return this.builder.length;
  }

  abstract read(scanner: JsonScanner): boolean;

  append(value: Value): void {
    this.builder.appendValue(value);
  }

  truncate(length: number): void {
    truncateBuilder(this.builder, length);
  }

  take(): Vector {
    const vector = this.builder.finish();
    this.builder = this.newBuilder(Math.ceil(1.1 * vector.length));
    return vector;
  }

  /** Adds the value that the scanner has just passed, the plain way. */
  protected appendFrom(scanner: JsonScanner, start: number): boolean {
    const isNull = scanner.bytes[start] === LETTER_N;
    const value = isNull ? null : this.convert(scanner.block.toString('utf8', start, scanner.at));
    if (value !== undefined) this.builder.appendValue(value);
    return value !== undefined;
  }
}

export class StringSink extends BuildingSink<BytesBuilder> {
  constructor(convert: Convert) {
    super((capacity) => new BytesBuilder('string', capacity), convert);
  }

  read(scanner: JsonScanner): boolean {
    const first = scanner.peek();
    const start = scanner.at;
    if (first !== QUOTE) return scanner.skipValue() && this.appendFrom(scanner, start);
    if (!scanner.skipString()) return false;
    if (!scanner.hasEscapes) this.builder.appendBytes(scanner.bytes, start + 1, scanner.at - 1);
    else this.builder.append(JSON.parse(scanner.block.toString('utf8', start, scanner.at)));
    return true;
  }
}

export class BooleanSink extends BuildingSink<BooleanBuilder> {
  constructor(convert: Convert) {
    super((capacity) => new BooleanBuilder(capacity), convert);
  }

  read(scanner: JsonScanner): boolean {
    const start = scanner.at;
    if (scanner.skipWord('true')) this.builder.append(true);
    else if (scanner.skipWord('false')) this.builder.append(false);
    else return scanner.skipValue() && this.appendFrom(scanner, start);
    return true;
  }
}

export class IntSink extends BuildingSink<IntBuilder> {
  constructor(
    private readonly limit: number,
    convert: Convert,
  ) {
    super((capacity) => new IntBuilder(capacity), convert);
  }

  read(scanner: JsonScanner): boolean {
    const start = scanner.at;
    if (!scanner.skipValue()) return false;
    const value = scanNumber(scanner.bytes, start, scanner.at);
    if (!(Math.abs(value) < this.limit && scanner.isInteger))
      return this.appendFrom(scanner, start);
    this.builder.append(value);
    return true;
  }
}

/** For decimals, and for BIGINT as one with no scale. */
export class ScaledSink extends BuildingSink<ExactBuilder> {
  private readonly limit: number;

  constructor(
    precision: number,
    private readonly scale: number,
    convert: Convert,
  ) {
    super((capacity) => new ExactBuilder(capacity), convert);
    this.limit = POWERS_OF_TEN[Math.min(precision, SAFE_DIGITS)];
  }

  read(scanner: JsonScanner): boolean {
    const start = scanner.at;
    if (!scanner.skipValue()) return false;
    const digits = scanNumber(scanner.bytes, start, scanner.at);
    const value = digits * POWERS_OF_TEN[this.scale - scanned.fractionDigits];
    if (!(Math.abs(value) < this.limit)) return this.appendFrom(scanner, start);
    this.builder.append(value + 0);
    return true;
  }
}

export class DoubleSink extends BuildingSink<DoubleBuilder> {
  constructor(convert: Convert) {
    super((capacity) => new DoubleBuilder(capacity), convert);
  }

  read(scanner: JsonScanner): boolean {
    const start = scanner.at;
    if (!scanner.skipValue()) return false;
    const value = scanDouble(scanner.bytes, start, scanner.at);
    if (Number.isNaN(value)) return this.appendFrom(scanner, start);
    // The integer -0 is zero.
    this.builder.append(scanner.isInteger ? value + 0 : value);
    return true;
  }
}

export class DateSink extends BuildingSink<IntBuilder> {
  constructor(convert: Convert) {
    super((capacity) => new IntBuilder(capacity), convert);
  }

  read(scanner: JsonScanner): boolean {
    const { bytes, at: start } = scanner;
    if (!scanner.skipValue()) return false;
    const days = bytes[start] === QUOTE ? scanDate(bytes, start + 1, scanner.at - 1) : NaN;
    if (Number.isNaN(days)) return this.appendFrom(scanner, start);
    this.builder.append(days);
    return true;
  }
}

export class TimestampSink extends BuildingSink<ExactBuilder> {
  constructor(
    private readonly isUtc: boolean,
    convert: Convert,
  ) {
    super((capacity) => new ExactBuilder(capacity), convert);
  }

  read(scanner: JsonScanner): boolean {
    const { bytes, at: start } = scanner;
    if (!scanner.skipValue()) return false;
    const isText = bytes[start] === QUOTE;
    const time = isText ? scanTimestamp(bytes, start + 1, scanner.at - 1, this.isUtc) : NaN;
    if (Number.isNaN(time)) return this.appendFrom(scanner, start);
    this.builder.append(time);
    return true;
  }
}
