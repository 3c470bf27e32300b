/**
 * Microseconds since 1970. An *instant* counts them in UTC. A *local* time counts them as a wall
 * clock shows them, which is what TIMESTAMP_NTZ holds.
 */
import { SparkError } from '@firesteel/base';
import type { Exact } from '@firesteel/columnar';
import {
  addExact,
  divideFloored,
  fitsInt,
  fitsLong,
  floorMod,
  multiplyExact,
} from '../numbers/exact';

export const SECOND = 1_000_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const MICROS_PER = { day: DAY, hour: HOUR, minute: MINUTE, second: SECOND } as const;

export function daysOf(local: Exact): number {
  return divideFloored(local, DAY) as number;
}

export function timeOfDay(local: Exact): number {
  return floorMod(local, DAY);
}

export function localTime(days: number, time = 0): Exact {
  return addExact(multiplyExact(days, DAY), time);
}

export function clockTime(hour: number, minute: number, micros: number): number {
  return hour * HOUR + minute * MINUTE + micros;
}

export interface Clock {
  readonly hour: number;
  readonly minute: number;
  /** The seconds and their fraction. */
  readonly micros: number;
}

export function clockOf(local: Exact): Clock {
  const time = timeOfDay(local);
  const minutes = Math.floor(time / MINUTE);
  return { hour: (minutes / 60) | 0, minute: minutes % 60, micros: time - minutes * MINUTE };
}

export function checkTimestamp(micros: Exact): Exact {
  if (fitsLong(micros)) return micros;
  throw new SparkError(
    'DATETIME_OVERFLOW',
    'The result is not a timestamp: those lie within about 292,000 years of 1970.',
  );
}

export function checkDate(days: number): number {
  if (fitsInt(days)) return days;
  throw new SparkError(
    'ARITHMETIC_OVERFLOW',
    'The result is not a date: those lie within about 5.8 million years of 1970.',
  );
}
