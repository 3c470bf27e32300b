/** What the functions of arrays and maps share. */
import { SparkError } from '@firesteel/base';
import {
  childTypes,
  comparatorFor,
  identityKey,
  identityText,
  layoutOf,
  mapType,
  type ArrayType,
  type DataType,
  type ListValue,
  type MapType,
  type MapValue,
  type Value,
} from '@firesteel/columnar';
import { quoted, sqlTypeName, typeMismatch } from '../binding/errors';

const MAX_ELEMENTS = 2 ** 25;

export const AN_ARRAY = { name: 'array', type: 'array' } as const;

export function checkSize(name: string, size: number): void {
  if (size <= MAX_ELEMENTS) return;
  throw new SparkError(
    'COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER',
    `\`${name}\` would give ${size} elements, and an array holds at most ${MAX_ELEMENTS}.`,
  );
}

export function zeroIndex(name: string): SparkError {
  const reason = `\`${name}\` counts from 1, or back from -1. There is no position 0.`;
  return new SparkError('INVALID_INDEX_OF_ZERO', reason);
}

export function untypedNull(name: string): SparkError {
  return typeMismatch('NULL_TYPE', `\`${name}\` takes no untyped NULL. Cast it to a type.`);
}

/** For a type that has been checked to be an array. */
export function elementOf(type: DataType): DataType {
  return (type as ArrayType).element;
}

export function containsMap(type: DataType): boolean {
  return type.kind === 'map' || childTypes(type).some(containsMap);
}

/** Keys and the members of sets hold 0 in place of -0. */
export function withoutNegativeZero(value: Value): Value {
  return value === 0 ? 0 : value;
}

/** Makes a function that gives the index of a value in a list of that type, or -1. */
export function finderFor(type: DataType): (list: ListValue, value: Value) => number {
  if (['boolean', 'int', 'exact', 'string'].includes(layoutOf(type))) {
    return (list, value) => list.indexOf(value);
  }
  const compare = comparatorFor(type);
  return (list, value) => list.findIndex((element) => compare(element, value) === 0);
}

/** The first of each value, in order. */
export function distinct(list: ListValue): Value[] {
  const seen = new Set<unknown>();
  const isNew = (value: Value): boolean => seen.size < seen.add(identityKey(value)).size;
  return list.filter(isNew).map(withoutNegativeZero);
}

export function checkedMapType(key: DataType, value: DataType): MapType {
  if (!containsMap(key)) return mapType(key, value);
  throw typeMismatch('INVALID_MAP_KEY_TYPE', `A map's keys cannot be ${sqlTypeName(key)}.`);
}

export function buildMap(keys: ListValue, values: ListValue): MapValue {
  const seen = new Set<unknown>();
  for (const key of keys) {
    if (key === null) throw new SparkError('NULL_MAP_KEY', "A map's key cannot be null.");
    if (seen.size === seen.add(identityKey(key)).size) {
      const text = typeof key === 'string' ? key : identityText(key);
      throw new SparkError('DUPLICATED_MAP_KEY', `A map was given the key ${quoted(text)} twice.`);
    }
  }
  return { keys: keys.map(withoutNegativeZero), values };
}

/** Items 0, 2, 4, ... and items 1, 3, 5, .... */
export function alternate<T>(items: readonly T[]): [even: T[], odd: T[]] {
  return [items.filter((_, i) => i % 2 === 0), items.filter((_, i) => i % 2 === 1)];
}
