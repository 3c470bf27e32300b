// Type tests: `npm run typecheck` compiles this file, and nothing runs it.
import { expectTypeOf } from 'vitest';
import { Partitioner, SparkConf, SparkContext, type RDD } from '../../src';

const sc = new SparkContext({ master: 'local' });
new SparkContext(new SparkConf());
new SparkContext('local', 'name');
const lines = sc.textFile('a.txt', { minPartitions: 2 });

// Tuples are inferred without `as const`, at any depth.
const ones = lines.map((line) => [line, 1]);
expectTypeOf(ones).toEqualTypeOf<RDD<[string, number]>>();
const nested = lines.map((line) => [
  [line, 1],
  [line.length, true],
]);
expectTypeOf(nested).toEqualTypeOf<RDD<[[string, number], [number, boolean]]>>();
expectTypeOf(sc.parallelize([['a', 1]])).toEqualTypeOf<RDD<[string, number]>>();
expectTypeOf(sc.parallelize([1, 2])).toEqualTypeOf<RDD<number>>();
expectTypeOf(lines.flatMap((line) => [[line, 1]])).toEqualTypeOf<typeof ones>();
expectTypeOf(lines.flatMap((line) => line.split(' ').map((word) => [word, 1]))).toEqualTypeOf<
  typeof ones
>();
expectTypeOf(lines.mapAsync(async (line) => [line, 1])).toEqualTypeOf<typeof ones>();
expectTypeOf(
  lines.mapPartitions(async function* (part) {
    for await (const line of part) yield [line, 1];
  }),
).toEqualTypeOf<typeof ones>();

// Arrays stay arrays, and any type can be a record.
expectTypeOf(lines.map((line) => line.split(','))).toEqualTypeOf<RDD<string[]>>();
expectTypeOf(lines.map((line) => ({ tags: [line] }))).toEqualTypeOf<RDD<{ tags: string[] }>>();
expectTypeOf(lines.map((line): unknown => line)).toEqualTypeOf<RDD<unknown>>();
lines.map((line) => console.log(line));
export const mapAny = <T, U>(rdd: RDD<T>, change: (record: T) => U): RDD<U> => rdd.map(change);
expectTypeOf(sc.parallelize([1, null]).filter((n) => n !== null)).toEqualTypeOf<RDD<number>>();

// Pair methods follow the key's and the value's types.
const totals = ones.mapValues((n) => [n, 1]).reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]], 2);
expectTypeOf(totals).toEqualTypeOf<RDD<[string, [number, number]]>>();
expectTypeOf(
  ones.aggregateByKey(
    [0, 0],
    ([sum, count], n) => [sum + n, count + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
).toEqualTypeOf<typeof totals>();
expectTypeOf(
  ones.combineByKey(
    (n) => [n, 1],
    ([sum, count], n) => [sum + n, count + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
).toEqualTypeOf<typeof totals>();
expectTypeOf(ones.aggregateByKey(0, (sum, n) => sum + n, Math.max)).toEqualTypeOf<typeof ones>();
expectTypeOf(
  lines.aggregate(
    '',
    (all, line) => all + line,
    (a, b) => a + b,
  ),
).toEqualTypeOf<Promise<string>>();
ones.combineByKey(
  (n) => [n],
  (all, n) => [...all, n],
  (a, b) => [...a, ...b],
);
ones.aggregateByKey(
  [] as number[],
  (all, n) => [...all, n],
  (a, b) => a.concat(b),
);
ones.mapValues((n) => [n]).reduceByKey((a, b) => a.concat(b));
const flags = lines.map((line) => [line, true]);
expectTypeOf(ones.leftOuterJoin(flags)).toEqualTypeOf<RDD<[string, [number, boolean | null]]>>();
expectTypeOf(ones.groupWith(flags, ones)).toEqualTypeOf<
  RDD<[string, [number[], boolean[], number[]]]>
>();
expectTypeOf(ones.collectAsMap()).toEqualTypeOf<Promise<Map<string, number>>>();
expectTypeOf(lines.map((line) => [line, 1] as const).keys()).toEqualTypeOf<RDD<string>>();

// Optional arguments go by position or by name.
ones.sortByKey(false, 2, (key) => key.toLowerCase());
ones.sortByKey(false, { keyfunc: (key) => key.toLowerCase() });
ones.partitionBy(2, (key) => key.length).partitionBy(new Partitioner(2));
lines.top(3, (line) => line.length);
// @ts-expect-error There is no such option.
ones.sortByKey({ descending: true });

// @ts-expect-error Strings are not pairs.
lines.reduceByKey((a) => a);
// @ts-expect-error Nor are arrays of unknown length.
lines.map((line) => line.split(',')).groupByKey();
// @ts-expect-error Nor are triples.
lines.map((line) => [line, 1, 2]).keys();
// @ts-expect-error The keys' types differ.
ones.join(lines.keyBy((line) => line.length));
// @ts-expect-error The result is not a value.
ones.reduceByKey((a, b) => `${a}${b}`);
// @ts-expect-error Strings have no mean.
lines.mean();
// @ts-expect-error A function gets no index.
lines.map((line: string, index: number) => line + index);

// Untyped records stay usable.
const parsed = lines.map((line) => [line, JSON.parse(line)]);
parsed.reduceByKey((a, b) => a.total + b.total);
lines.aggregate(
  [],
  (all: string[], line) => [...all, line],
  (a, b) => a.concat(b),
);
lines.map((line) => [line, 1]).foldByKey(0, (a, b) => a + b);
totals.foldByKey([0, 0], (a, b) => [a[0] + b[0], a[1] + b[1]]);
totals.reduceByKeyLocally((a, b) => [a[0] + b[0], a[1] + b[1]]);
expectTypeOf(lines.map(() => 1).reduce((a, b) => a + b)).toEqualTypeOf<Promise<number>>();

// Every action takes a signal, after or among its other optional arguments.
const { signal } = new AbortController();
lines.collect({ signal });
lines.top(3, (line) => line.length, { signal });
lines.takeSample(false, 3, { seed: 1, signal });
// @ts-expect-error A controller is not a signal.
lines.count({ signal: new AbortController() });
