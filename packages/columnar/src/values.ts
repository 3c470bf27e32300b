/**
 * One SQL value, as kernels, literals and nested data hold it. Rows handed to users have other
 * forms (`Date`, `Map`, ...).
 *
 * | type | value |
 * | --- | --- |
 * | BOOLEAN | `boolean` |
 * | TINYINT to INT, FLOAT, DOUBLE | `number` |
 * | BIGINT | `Exact` |
 * | DECIMAL | `Exact`, unscaled: 1.50 as DECIMAL(3,2) is 150 |
 * | DATE | days since 1970 |
 * | TIMESTAMP, TIMESTAMP_NTZ | `Exact` microseconds since 1970 |
 * | year-month interval | months |
 * | day-time interval | `Exact` microseconds |
 * | calendar interval | `[months, days, microseconds]` |
 * | STRING, BINARY | `string`, `Uint8Array` |
 * | ARRAY, STRUCT | an array of the elements, or of the fields in order |
 * | MAP | `MapValue` |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | ListValue | MapValue;

export type ListValue = readonly Value[];

export interface MapValue {
  readonly keys: ListValue;
  readonly values: ListValue;
}

/**
 * An integer of any size: a `number` (never -0) if it is a safe integer, and a `bigint` only if it
 * is not. Each integer thus has one form, so `===` and `<` are right, and ordinary data never
 * allocates.
 */
export type Exact = number | bigint;

export const MICROSECONDS_PER_DAY = 86_400_000_000n;

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export function toExact(value: bigint): Exact {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

/** Whether a whole double is in the range where it stands for exactly one integer. */
export function isSafe(value: number): boolean {
  return Math.abs(value) <= Number.MAX_SAFE_INTEGER;
}
