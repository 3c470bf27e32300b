import fc from 'fast-check';
import { SparkContext, StorageLevel } from 'firesteel';
import { afterAll, expect, test } from 'vitest';
import { onCluster, testMaster } from '../../api/test/support/master';
import { unordered } from './support';

const sc = new SparkContext(testMaster());
afterAll(() => sc.stop());

/** Every step turns pairs of (key, number) into such pairs, so that steps chain in any order. */
const key = fc.constantFrom(0, 1, 2, -7, 0.5, '1', '', '__proto__', null, [1, 'a'], [[1]], {
  a: 1,
});
const pairs = fc.array(fc.tuple(key, fc.integer({ min: -9, max: 9 })), { maxLength: 30 });
const partitionCount = fc.integer({ min: 1, max: 7 });

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const add = (a, b) => a + b;
const total = (values) => values.reduce(add, 0);
const unique = (all) => all.filter((a, index) => all.findIndex((b) => same(a, b)) === index);
const valuesOf = (all, wanted) => all.filter(([k]) => same(k, wanted)).map(([, value]) => value);
const groups = (all) => unique(all.map(([k]) => k)).map((k) => [k, valuesOf(all, k)]);
const mapValues = (all, change) => all.map(([k, value]) => [k, change(value)]);
const blend = ([a, b]) => (a ?? 100) - 2 * (b ?? 1000);
const byValueThenKey = ([k, value]) => [value, JSON.stringify(k)];

function joined(left, right, keepsLeft, keepsRight) {
  return unique([...left, ...right].map(([k]) => k)).flatMap((k) => {
    const [as, bs] = [valuesOf(left, k), valuesOf(right, k)];
    if (as.length === 0 && keepsRight) as.push(null);
    else if (bs.length === 0 && keepsLeft) bs.push(null);
    return as.flatMap((a) => bs.map((b) => [k, blend([a, b])]));
  });
}

/** `order` says what a step does to the order of records: keeps it, loses it, or fixes it. */
function joinStep(method, keepsLeft, keepsRight) {
  return {
    order: 'lost',
    rdd: (rdd, n, other) => rdd[method](other, n > 4 ? null : n).mapValues(blend),
    array: (all, other) => joined(all, other, keepsLeft, keepsRight),
  };
}

const unchanged = (order, rdd) => ({ order, rdd, array: (all) => all });
const summed = (rdd) => ({ order: 'lost', rdd, array: (all) => mapValues(groups(all), total) });
const bothWays = (method, change) => ({
  order: 'kept',
  rdd: (rdd) => rdd[method](change),
  array: (all) => all[method](change),
});

const steps = {
  map: bothWays('map', ([k, value]) => [Math.abs(value) % 3, JSON.stringify(k).length]),
  filter: bothWays('filter', ([, value]) => value % 3 !== 0),
  flatMap: bothWays('flatMap', (pair) => Array(Math.abs(pair[1]) % 3).fill(pair)),
  mapValues: {
    order: 'kept',
    rdd: (rdd) => rdd.mapValues((value) => value + 1),
    array: (all) => mapValues(all, (value) => value + 1),
  },
  mapPartitions: unchanged('kept', (rdd) => rdd.mapPartitions((part) => part, true)),
  mapAsync: unchanged('kept', (rdd, n) => rdd.mapAsync(async (pair) => pair, n)),
  glom: unchanged('kept', (rdd) => rdd.glom().flatMap((part) => part)),
  zip: unchanged('kept', (rdd) => rdd.keys().zip(rdd.values())),
  zipWithIndex: unchanged('kept', (rdd) =>
    rdd
      .zipWithIndex()
      .sortBy(([, index]) => index)
      .keys(),
  ),
  coalesce: unchanged('kept', (rdd, n) => rdd.coalesce(n)),
  cache: unchanged('kept', (rdd) => rdd.unpersist().cache()),
  persist: unchanged('kept', (rdd) => rdd.unpersist().persist(StorageLevel.DISK_ONLY)),
  localCheckpoint: unchanged('kept', (rdd) => (rdd.localCheckpoint(), rdd)),
  repartition: unchanged('lost', (rdd, n) => rdd.repartition(n)),
  partitionBy: unchanged('lost', (rdd, n) => rdd.partitionBy(n)),
  randomSplit: unchanged('lost', (rdd, n) => sc.union(rdd.randomSplit([1, n]))),
  reduceByKey: summed((rdd) => rdd.reduceByKey(add)),
  foldByKey: summed((rdd, n) => rdd.foldByKey(0, add, n)),
  groupByKey: summed((rdd, n) => rdd.groupByKey(n).mapValues(total)),
  distinct: { order: 'lost', rdd: (rdd, n) => rdd.distinct(n), array: unique },
  union: {
    order: 'lost',
    rdd: (rdd, n, other) => rdd.union(other.partitionBy(n)),
    array: (all, other) => [...all, ...other],
  },
  intersection: {
    order: 'lost',
    rdd: (rdd, _, other) => rdd.intersection(other),
    array: (all, other) => unique(all).filter((a) => other.some((b) => same(a, b))),
  },
  subtract: {
    order: 'lost',
    rdd: (rdd, n, other) => rdd.subtract(other, n),
    array: (all, other) => all.filter((a) => !other.some((b) => same(a, b))),
  },
  subtractByKey: {
    order: 'lost',
    rdd: (rdd, _, other) => rdd.subtractByKey(other),
    array: (all, other) => all.filter(([k]) => valuesOf(other, k).length === 0),
  },
  join: joinStep('join', false, false),
  leftOuterJoin: joinStep('leftOuterJoin', true, false),
  rightOuterJoin: joinStep('rightOuterJoin', false, true),
  fullOuterJoin: joinStep('fullOuterJoin', true, true),
  sortBy: {
    order: 'fixed',
    rdd: (rdd, n) => rdd.sortBy(byValueThenKey, false, n),
    array: (all) =>
      all.toSorted((a, b) => {
        const [[x, xKey], [y, yKey]] = [byValueThenKey(a), byValueThenKey(b)];
        return y - x || Number(yKey > xKey) - Number(yKey < xKey);
      }),
  },
};

const chain = fc.array(fc.tuple(fc.constantFrom(...Object.keys(steps)), partitionCount), {
  minLength: 1,
  maxLength: 5,
});

test('any chain of operations equals the same on a plain array', async () => {
  const property = fc.asyncProperty(pairs, pairs, partitionCount, chain, async (...drawn) => {
    const [first, other, count, names] = drawn;
    const otherRDD = sc.parallelize(other, 2);
    let [rdd, model, isOrdered] = [sc.parallelize(first, count), first, true];
    for (const [name, n] of names) {
      const step = steps[name];
      [rdd, model] = [step.rdd(rdd, n, otherRDD), step.array(model, other)];
      isOrdered = step.order === 'kept' ? isOrdered : step.order === 'fixed';
    }

    const [collected, size, head] = await Promise.all([rdd.collect(), rdd.count(), rdd.take(3)]);
    expect(isOrdered ? collected : unordered(collected)).toEqual(
      isOrdered ? model : unordered(model),
    );
    expect(size).toBe(model.length);
    expect(head).toEqual(collected.slice(0, 3));
  });
  await fc.assert(property, { numRuns: onCluster ? 3 : 100 });
});
