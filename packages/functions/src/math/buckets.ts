import { BIGINT, DOUBLE, type Exact } from '@firesteel/columnar';
import { expectStrictly, scalar } from '../binding/declare';
import { addExact, exactFromDouble, MAX_LONG } from '../numbers/exact';

function findBucket(value: number, first: number, last: number, count: Exact): Exact | null {
  const hasRange = Number.isFinite(first) && Number.isFinite(last) && first !== last;
  if (!hasRange || Number.isNaN(value) || count <= 0 || count === MAX_LONG) return null;
  if (first > last) return findBucket(-value, -first, -last, count);
  if (value < first) return 0;
  if (value >= last) return addExact(count, 1);
  const position = (Number(count) * (value - first)) / (last - first);
  // Bounds so far apart that their distance is infinite still have a finite half distance.
  if (!Number.isFinite(position)) return findBucket(value / 2, first / 2, last / 2, count);
  return addExact(exactFromDouble(Math.trunc(position)), 1);
}

const MEASURE = [DOUBLE, 'yearMonth', 'dayTime'] as const;

export const widthBucket = scalar({
  name: 'width_bucket',
  parameters: [
    { name: 'value', type: MEASURE },
    { name: 'first', type: MEASURE },
    { name: 'last', type: MEASURE },
    { name: 'count', type: BIGINT },
  ],
  description:
    'Which of `count` equal buckets from `first` to `last` holds a number or an interval, ' +
    'from 1. Values outside get 0 or `count + 1`.',
  examples: [{ sql: 'width_bucket(42, 0, 100, 4)', result: '2' }],
  bind({ inputs }) {
    const family = MEASURE.find((each) => each === inputs[0].kind) ?? DOUBLE;
    for (const index of [1, 2]) expectStrictly('width_bucket', index, inputs[index], family);
    return {
      returns: BIGINT,
      run: (value: Exact, first: Exact, last: Exact, count: Exact) =>
        findBucket(Number(value), Number(first), Number(last), count),
      returnsNull: true,
      infallible: true,
    };
  },
});
