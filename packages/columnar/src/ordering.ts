import type { DataType } from './types';
import { compareBytes, encodeUtf8 } from './utf8';
import type { Exact, ListValue, MapValue, Value } from './values';
import { childTypes, layoutOf } from './vector';

export type Comparator = (a: Value, b: Value) => number;

/** Spark's order of floating-point numbers: NaN equals itself and is greatest, and -0 equals 0. */
export function compareDoubles(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a === b ? 0 : Number(a !== a) - Number(b !== b);
}

function compareExact(a: Exact | boolean, b: Exact | boolean): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

function compareBinary(a: Uint8Array, b: Uint8Array): number {
  return compareBytes(a, 0, a.length, b, 0, b.length);
}

/** By code point, unlike `<`, which puts characters past U+FFFF before U+E000. */
export function compareStrings(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const [x, y] = [a.charCodeAt(i), b.charCodeAt(i)];
    if (x === y) continue;
    return x < 0xd800 && y < 0xd800 ? x - y : compareBinary(encodeUtf8(a), encodeUtf8(b));
  }
  return a.length - b.length;
}

function compareLists(a: ListValue, b: ListValue, at: (index: number) => Comparator): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const order = at(i)(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/**
 * The ascending order of a type's values, with nulls first at any depth. Zero means that two values
 * fall in one group, so maps, which SQL cannot sort, are ordered here by their sorted entries.
 */
export function comparatorFor(type: DataType): Comparator {
  const compare = compareNonNull(type) as Comparator;
  return (a, b) =>
    a === null || b === null ? Number(b === null) - Number(a === null) : compare(a, b);
}

function compareNonNull(type: DataType): (a: never, b: never) => number {
  const children = childTypes(type).map(comparatorFor);
  switch (layoutOf(type)) {
    case 'boolean':
    case 'int':
    case 'exact':
      return compareExact;
    case 'double':
      return compareDoubles;
    case 'string':
      return compareStrings;
    case 'binary':
      return compareBinary;
    case 'array':
      return (a: ListValue, b: ListValue) => compareLists(a, b, () => children[0]);
    case 'struct':
      return (a: ListValue, b: ListValue) => compareLists(a, b, (i) => children[i]);
    case 'map': {
      const flatten = (map: MapValue): ListValue => sortedEntries(map, children[0]).flat(1);
      return (a: MapValue, b: MapValue) =>
        compareLists(flatten(a), flatten(b), (i) => children[i % 2]);
    }
  }
}

function sortedEntries({ keys, values }: MapValue, compare: Comparator): [Value, Value][] {
  return keys.map((key, i): [Value, Value] => [key, values[i]]).sort((a, b) => compare(a[0], b[0]));
}

/** A key for `Map` and `Set`: two values of one type have the same key if they compare as equal. */
export function identityKey(value: Value): null | boolean | number | bigint | string {
  return typeof value === 'object' && value !== null ? identityText(value) : value;
}

/** Text that two values of one type share if, and only if, they compare as equal. */
export function identityText(value: Value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Uint8Array) return `x${Buffer.from(value).toString('hex')}`;
  if (Array.isArray(value)) return `[${value.map(identityText).join()}]`;
  const { keys, values } = value as MapValue;
  const entries = keys.map((key, i) => `${identityText(key)}:${identityText(values[i])}`);
  return `{${entries.sort().join()}}`;
}
