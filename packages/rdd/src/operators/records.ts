import { portable } from '@firesteel/closure';
import type { UserFunction } from '../arguments';
import type { TaskContext } from '../task/context';
import { filterCursor, flatten, mapCursor, PAUSE } from '../task/cursor';
import type { Operator } from '../task/program';
import { asIterable, asPair, immediate, watched, type Pair } from './calls';
import { portableOverSnapshots } from './portable';

/** Operators that take one record at a time. */

/** Users' functions are called in a wrapper, so that they get the record and nothing else. */
function mapping(change: (record: unknown) => unknown): Operator {
  return ([input], context) => mapCursor(input, watched(context, change));
}

/** A generator runs after its call has returned, so its errors are caught here. */
function* blaming(
  results: Iterable<unknown>,
  record: unknown,
  context: TaskContext,
): Generator<unknown> {
  try {
    yield* results;
  } catch (error) {
    throw context.blame(error, record);
  }
}

export function flatMapping(expand: (record: unknown) => Iterable<unknown>): Operator {
  return ([input], context) => {
    const expandWatched = watched(context, (record) => {
      const results = expand(record);
      return Array.isArray(results) ? results : blaming(results, record, context);
    });
    return flatten(context, mapCursor(input, expandWatched));
  };
}

export const mapRecords = portableOverSnapshots('rdd.map', (change: UserFunction) =>
  mapping((record) => immediate(change(record))),
);

export const filterRecords = portableOverSnapshots(
  'rdd.filter',
  (keeps: UserFunction): Operator =>
    ([input], context) =>
      filterCursor(
        input,
        watched(context, (record) => immediate(keeps(record))),
      ),
);

export const flatMapRecords = portableOverSnapshots('rdd.flatMap', (expand: UserFunction) =>
  flatMapping((record) => asIterable(expand(record), 'flatMap')),
);

export const keyRecords = portableOverSnapshots('rdd.keyBy', (keyOf: UserFunction) =>
  mapping((record) => [immediate(keyOf(record)), record]),
);

export const pairWith = portable('rdd.pairWith', (value: unknown) =>
  mapping((record) => [record, value]),
);

export const keysOfPairs = portable('rdd.keys', () => mapping((record) => asPair(record)[0]));

export const valuesOfPairs = portable('rdd.values', () => mapping((record) => asPair(record)[1]));

export const mapPairValues = portableOverSnapshots('rdd.mapValues', (change: UserFunction) =>
  mapping((record) => {
    const pair = asPair(record);
    return [pair[0], immediate(change(pair[1]))];
  }),
);

function* withKey(key: unknown, values: Iterable<unknown>): Generator<Pair> {
  for (const value of values) yield [key, value];
}

export const flatMapPairValues = portableOverSnapshots(
  'rdd.flatMapValues',
  (expand: UserFunction) =>
    flatMapping((record) => {
      const [key, value] = asPair(record);
      return withKey(key, asIterable(expand(value), 'flatMapValues'));
    }),
);

/** Pairs records with `first`, `first + stride`, and so on. `first` is the partition's split. */
export const numberRecords = portable(
  'rdd.number',
  (stride: number): Operator =>
    ([input], _context, first) => {
      let count = 0;
      return mapCursor(input, (record) => [record, (first as number) + stride * count++]);
    },
);

/** Asks its input for nothing beyond the first `limit` records. */
export const limitRecords = portable('rdd.limit', (limit: number): Operator => ([input]) => {
  let left = limit;
  return {
    next() {
      const record = left > 0 ? input.next() : PAUSE;
      if (record !== PAUSE) left--;
      return record;
    },
    refill: async (all) => left > 0 && input.refill(all),
  };
});
