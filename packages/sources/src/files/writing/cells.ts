/** Numbers, dates and timestamps as text, from a vector's arrays to bytes with no string between. */
import {
  isSafe,
  valueAt,
  type DataType,
  type FixedVector,
  type Value,
  type Vector,
} from '@firesteel/columnar';
import {
  civilFromDays,
  formatOffset,
  isDatetime,
  temporalFormatter,
  textFormatter,
  timeZoneOf,
  type Environment,
  type Options,
} from '@firesteel/functions';
import { withMicroseconds } from '../options';
import type { ByteSink } from './byte-sink';

/** Writes the value at a row, which is not null. */
export type Cell = (row: number) => void;
export type CellMaker = (vector: Vector, sink: ByteSink) => Cell;

/** Writes a value, or else returns false, and has written nothing. */
type Shortcut = (value: number, sink: ByteSink) => boolean;

const [ZERO, MINUS, POINT, COLON, LETTER_T, LETTER_Z] = Buffer.from('0-.:TZ');
const BILLION = 1e9;
const MICROS_PER_SECOND = 1e6;
const SECONDS_PER_DAY = 86_400;
/** The years 1 and 10000, in days since 1970. */
const [FIRST_DAY, END_DAY] = [-719_162, 2_932_897];
const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));

/** Exactly `width` digits of a number below a billion. */
function writePadded(value: number, width: number, sink: ByteSink): void {
  const bytes = sink.reserve(width);
  const start = sink.length;
  for (let at = start + width - 1, rest = value | 0; at >= start; at--) {
    const tenth = (rest / 10) | 0;
    bytes[at] = ZERO + rest - 10 * tenth;
    rest = tenth;
  }
  sink.length = start + width;
}

/** A safe integer that is not negative. */
function writeDigits(value: number, sink: ByteSink): void {
  if (value >= BILLION) {
    const low = value % BILLION;
    writeDigits((value - low) / BILLION, sink);
    return writePadded(low, 9, sink);
  }
  let width = 1;
  while (value >= POWERS_OF_TEN[width]) width++;
  writePadded(value, width, sink);
}

/** A safe integer with a point before its last `scale` digits, of which there are at most 9. */
function writeScaled(unscaled: number, scale: number, sink: ByteSink): void {
  if (unscaled < 0) sink.byte(MINUS);
  const size = Math.abs(unscaled);
  if (scale === 0) return writeDigits(size, sink);
  // The quotient of a safe integer is never rounded up to the next whole number.
  const whole = Math.floor(size / POWERS_OF_TEN[scale]);
  writeDigits(whole, sink);
  sink.byte(POINT);
  writePadded(size - whole * POWERS_OF_TEN[scale], scale, sink);
}

function scaledShortcut(scale: number): Shortcut {
  return (value, sink) => {
    if (!isSafe(value)) return false;
    writeScaled(value, scale, sink);
    return true;
  };
}

/** A decimal of up to 15 digits that reads as this double is its shortest spelling. */
function writeShortDouble(value: number, sink: ByteSink): boolean {
  const size = Math.abs(value);
  if (!(size >= 1e-3 && size < 1e7)) return false;
  for (let scale = 2; scale <= 8; scale += 2) {
    const unscaled = Math.round(value * POWERS_OF_TEN[scale]);
    if (unscaled / POWERS_OF_TEN[scale] !== value) continue;
    writeScaled(unscaled, scale, sink);
    if (sink.bytes[sink.length - 1] === ZERO) sink.length--;
    return true;
  }
  return false;
}

function writeDate(days: number, sink: ByteSink): boolean {
  if (days < FIRST_DAY || days >= END_DAY) return false;
  const { year, month, day } = civilFromDays(days);
  writePadded(year, 4, sink);
  sink.byte(MINUS);
  writePadded(month, 2, sink);
  sink.byte(MINUS);
  writePadded(day, 2, sink);
  return true;
}

/** A safe count of microseconds lies between the years 1684 and 2255. */
function writeLocalTime(micros: number, sink: ByteSink): boolean {
  if (!isSafe(micros) || !isSafe(micros - MICROS_PER_SECOND)) return false;
  const seconds = Math.floor(micros / MICROS_PER_SECOND);
  const days = Math.floor(seconds / SECONDS_PER_DAY);
  const ofDay = (seconds - days * SECONDS_PER_DAY) | 0;
  writeDate(days, sink);
  sink.byte(LETTER_T);
  writePadded(ofDay / 3600, 2, sink);
  sink.byte(COLON);
  writePadded(((ofDay / 60) | 0) % 60, 2, sink);
  sink.byte(COLON);
  writePadded(ofDay % 60, 2, sink);
  sink.byte(POINT);
  writePadded(micros - seconds * MICROS_PER_SECOND, 6, sink);
  return true;
}

function instantShortcut(zoneName: string): Shortcut {
  const zone = timeZoneOf(zoneName);
  let [lastOffset, offsetText] = [0, ''];
  return (micros, sink) => {
    if (!isSafe(micros)) return false;
    const offset = zone.offsetAt(micros);
    if (!writeLocalTime(micros + offset * MICROS_PER_SECOND, sink)) return false;
    if (offset !== lastOffset) [lastOffset, offsetText] = [offset, formatOffset(offset)];
    if (offset === 0) sink.byte(LETTER_Z);
    else sink.text(offsetText);
    return true;
  };
}

/** JSON gives a decimal of a greater scale an exponent, if it is tiny. */
const LARGEST_PLAIN_SCALE = 6;

function shortcutFor(
  type: DataType,
  options: Options,
  { timeZone }: Environment,
): Shortcut | undefined {
  switch (type.kind) {
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return scaledShortcut(0);
    case 'decimal':
      return type.scale <= LARGEST_PLAIN_SCALE ? scaledShortcut(type.scale) : undefined;
    case 'double':
      return writeShortDouble;
    case 'date':
      return options.text('dateFormat') ? undefined : writeDate;
    case 'timestamp_ntz':
      return options.text('timestampNTZFormat') ? undefined : writeLocalTime;
    case 'timestamp':
      return options.text('timestampFormat')
        ? undefined
        : instantShortcut(options.text('timeZone') ?? timeZone);
    default:
      return undefined;
  }
}

/** A value as CSV has it, before any quoting. */
export function plainFormatter(
  type: DataType,
  options: Options,
  environment: Environment,
): (value: Value) => string {
  if (!isDatetime(type)) return textFormatter(type, environment);
  return temporalFormatter(type, withMicroseconds(options), environment) as (
    value: Value,
  ) => string;
}

/** Writes each value through a string. It is slow, and right for every type. */
export function formattedCells(format: (value: Value) => string): CellMaker {
  return (vector, sink) => (row) => sink.text(format(valueAt(vector, row)));
}

/**
 * Writes what `plainFormatter` gives, between two of `quote` if there is one. For the values and
 * types that have no shortcut, it leaves all to `otherwise`.
 */
export function quickCells(
  type: DataType,
  { options, environment }: { options: Options; environment: Environment },
  otherwise: CellMaker,
  quote?: number,
): CellMaker {
  const shortcut = shortcutFor(type, options, environment);
  if (!shortcut) return otherwise;
  return (vector, sink) => {
    const [{ values }, slowly] = [vector as FixedVector, otherwise(vector, sink)];
    if (quote === undefined) return (row) => void (shortcut(values[row], sink) || slowly(row));
    return (row) => {
      sink.byte(quote);
      if (shortcut(values[row], sink)) return sink.byte(quote);
      sink.length--;
      slowly(row);
    };
  };
}

/**
 * Copies bytes unless one of them is marked in `special`, and returns whether it did. Most strings
 * need no escaping, so they are tested and copied in one pass.
 */
export function copyIfPlain(
  source: Uint8Array,
  start: number,
  end: number,
  special: Uint8Array,
  sink: ByteSink,
): boolean {
  const target = sink.reserve(end - start);
  let [at, marks] = [sink.length, 0];
  for (let i = start; i < end; i++) {
    const byte = source[i];
    marks |= special[byte];
    target[at++] = byte;
  }
  if (marks === 0) sink.length = at;
  return marks === 0;
}

/** A table with a 1 for each of these bytes. */
export function byteSet(members: Iterable<number>): Uint8Array {
  const table = new Uint8Array(256);
  for (const byte of members) table[byte] = 1;
  return table;
}
