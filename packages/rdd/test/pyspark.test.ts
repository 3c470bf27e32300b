import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { SparkConf, SparkContext, SparkFiles, StorageLevel } from 'firesteel';
import { afterAll, expect, test } from 'vitest';
import { onCluster, testMaster } from '../../api/test/support/master';
import answers from './pyspark/answers.json';
import { temporaryFolder, unordered } from './support';

const conf = new SparkConf().setMaster(testMaster()).setAppName('answers').set('my.key', 7);
const sc = new SparkContext(conf);
afterAll(() => sc.stop());

const { root, path, write } = temporaryFolder();
write('lines.txt', 'one\r\ntwo\rthree\n\nfour five\nsix');
write('docs/a.txt', 'alpha\nbeta\n');
write('docs/b.txt', 'gamma');
write('docs/_skipped', 'no');
write('fixed.bin', Uint8Array.of(0, 1, 2, 3, 4, 5));

const numbers = sc.parallelize([7, 2, 9, 4, 4, 11, 1, 8, 2, 30], 3);
const words = sc.parallelize(['pear', 'fig', 'Plum', 'apple', 'fig', 'kiwi'], 2);
// prettier-ignore
const sales = sc.parallelize([[1, 10], [2, 5], [1, 7], [3, 1], [2, 2], [1, 4], [-4, 6]], 3);
// prettier-ignore
const names = sc.parallelize([[1, 'ann'], [2, 'bo'], [2, 'bea'], [5, 'cy']], 2);
const hundred = sc.range(100, { numSlices: 4 });
const empty = sc.parallelize([], 2);

const add = (a, b) => a + b;
const concat = (a, b) => a.concat(b);
const length = (sequence) => sequence.length;
const upTo = (count) => [...Array(count).keys()];
const parts = (rdd) => rdd.glom().collect();
const anyOrder = async (rdd) => unordered(await rdd.collect());
const ascending = async (rdd) => (await rdd.collect()).sort((a, b) => a - b);
const baseNames = (rdd) => rdd.map(([file, content]) => [basename(file), content]).collect();

async function accumulated(action) {
  const total = sc.accumulator(100);
  await action(total);
  return total.value;
}

async function checkpoint(method) {
  const rdd = numbers.map((n) => n + 1);
  rdd[method]();
  const state = () => [
    rdd.isCheckpointed(),
    rdd.isLocallyCheckpointed(),
    !!rdd.getCheckpointFile(),
  ];
  const before = state();
  await rdd.collect();
  return [before, state(), parts(rdd)];
}

/** Each case is the twin of one in pyspark/answers.py. One that returns an array has it awaited. */
// prettier-ignore
const cases = {
  context: () => [sc.master, sc.appName, sc.defaultParallelism, sc.defaultMinPartitions, sc.applicationId.slice(0, 6)],
  getConf: () => [sc.getConf().get('my.key'), sc.getConf().get('none'), sc.getConf().get('none', 'x'), sc.getConf().contains('spark.master')],
  'setJobGroup, setJobDescription'() {
    sc.setJobGroup('nightly', 'totals');
    sc.setJobDescription('other totals');
    return numbers.count();
  },
  'id, name, setName, context'() {
    const rdd = sc.parallelize([1]);
    return [rdd.name(), rdd.setName('one').name(), sc.parallelize([2]).id() > rdd.id(), rdd.context === sc];
  },
  parallelize: () => [[10, 4], [3, 5], [11, 3], [0, 2]].map(([n, k]) => parts(sc.parallelize(upTo(n), k))),
  'parallelize, large': () => sc.parallelize(upTo(5000), 3).glom().map(length).collect(),
  range: () => [parts(sc.range(5)), parts(sc.range(10, 0, -3, 3)), parts(sc.range(2, 13, 4, 2)), sc.range(4, 2).collect()],
  emptyRDD: () => [sc.emptyRDD().getNumPartitions(), sc.emptyRDD().collect(), sc.emptyRDD().sum()],
  'SparkContext.union': () => parts(sc.union([numbers, empty, numbers.filter((n) => n > 8)])),
  textFile: () => [null, 1, 3, 7].map((least) => parts(sc.textFile(path('lines.txt'), least))),
  'textFile, several': () => [path('docs'), path('docs/{a,c}.t?t'), `${path('docs/b.txt')},${path('docs/a.txt')}`].map((given) => anyOrder(sc.textFile(given))),
  wholeTextFiles: () => [baseNames(sc.wholeTextFiles(path('docs'))), sc.wholeTextFiles(path('docs/b.txt')).first().then(([file]) => file.replace(root, ''))],
  binaryFiles: () => baseNames(sc.binaryFiles(path('docs')).mapValues(Array.from)),
  binaryRecords: () => sc.binaryRecords(path('fixed.bin'), 2).map(Array.from).collect(),
  async saveAsTextFile() {
    await words.saveAsTextFile(path('saved'));
    return readdirSync(path('saved')).sort().map((name) => [name, readFileSync(path(`saved/${name}`), 'utf8')]);
  },
  async 'saveAsObjectFile, objectFile'() {
    await sales.saveAsObjectFile(path('objects'));
    return anyOrder(sc.objectFile(path('objects')));
  },
  addFile() {
    sc.addFile(path('docs/b.txt'));
    return sc.range(2).map((n) => readFileSync(SparkFiles.get('b.txt'), 'utf8') + n).collect();
  },
  broadcast() {
    const rates = sc.broadcast(new Map([[1, 2], [2, 3]]));
    return sales.map(([key, value]) => value * (rates.value.get(key) ?? 0)).collect();
  },
  async accumulator() {
    const seen = sc.accumulator([0], { zero: () => [], addInPlace: concat });
    await numbers.foreach((n) => seen.add(n > 8 ? [n] : []));
    return seen.value;
  },
  runJob: () => sc.runJob(numbers, (part) => [[...part].reduce(add)], [2, 0]),
  async 'cache, persist, unpersist, getStorageLevel, getPersistentRDDs'() {
    const rdd = numbers.map((n) => n);
    const levels = [rdd.getStorageLevel(), rdd.cache().getStorageLevel()];
    const listed = [sc.getPersistentRDDs().size];
    levels.push(rdd.unpersist().getStorageLevel());
    listed.push(sc.getPersistentRDDs().size);
    levels.push(rdd.persist(StorageLevel.DISK_ONLY).getStorageLevel());
    return [levels.map(String), listed, rdd.sum()];
  },
  'setCheckpointDir, getCheckpointDir'() {
    const before = sc.getCheckpointDir();
    sc.setCheckpointDir(path('checkpoints'));
    return [before, dirname(sc.getCheckpointDir()) === `file:${path('checkpoints')}`];
  },
  'checkpoint, isCheckpointed, getCheckpointFile'() {
    sc.setCheckpointDir(path('checkpoints'));
    return checkpoint('checkpoint');
  },
  'localCheckpoint, isLocallyCheckpointed': () => checkpoint('localCheckpoint'),
  toDebugString: async () => (await sales.reduceByKey(add).map((pair) => pair).groupByKey().toDebugString()).split('+-').length - 1,
  'map, filter, flatMap': () => parts(words.filter((w) => w.length < 5).map((w) => w.toUpperCase()).flatMap((w) => w.slice(0, 2))),
  mapPartitions: () => numbers.mapPartitions((part) => [Math.max(...part)]).collect(),
  mapPartitionsWithIndex: () => numbers.mapPartitionsWithIndex(function* (index, part) { for (const n of part) yield index * n; }).collect(),
  'keyBy, keys, values': () => [words.keyBy(length).keys().collect(), sales.values().collect()],
  'mapValues, flatMapValues': () => names.mapValues((name) => name.toUpperCase()).flatMapValues((name) => name.slice(1)).collect(),
  groupBy: () => parts(numbers.groupBy((n) => n % 3, 2)),
  groupByKey: () => parts(sales.groupByKey()),
  reduceByKey: () => [parts(sales.reduceByKey(add)), parts(sales.reduceByKey(add, 2, (key) => Number(key > 1)))],
  reduceByKeyLocally: async () => unordered(await sales.reduceByKeyLocally(Math.max)),
  foldByKey: () => parts(sales.foldByKey(100, add, 2)),
  aggregateByKey: () => parts(sales.aggregateByKey([0], (all, value) => (all.push(value), all), concat, 2)),
  combineByKey: () => parts(sales.combineByKey(String, (a, value) => `${a}+${value}`, (a, b) => `${a}|${b}`, 1)),
  partitionBy: () => [parts(sales.partitionBy(3)), parts(sales.partitionBy(2, (key) => Math.floor(key / 2)))],
  cogroup: () => anyOrder(sales.cogroup(names)),
  groupWith: () => anyOrder(sales.groupWith(names, names.mapValues(length))),
  join: () => anyOrder(sales.join(names)),
  leftOuterJoin: () => anyOrder(sales.leftOuterJoin(names)),
  rightOuterJoin: () => anyOrder(sales.rightOuterJoin(names)),
  fullOuterJoin: () => anyOrder(sales.fullOuterJoin(names)),
  getNumPartitions: () => [
    sales.join(names), sales.join(names, 2), sales.partitionBy(4).join(names.partitionBy(4)),
    sales.partitionBy(4).union(names.partitionBy(4)), numbers.distinct(), numbers.intersection(hundred),
    numbers.subtract(hundred), numbers.cartesian(words), numbers.coalesce(9), sales.sortByKey(),
  ].map((rdd) => rdd.getNumPartitions()),
  subtractByKey: () => anyOrder(sales.subtractByKey(names)),
  subtract: () => ascending(numbers.subtract(sc.parallelize([2, 9, 50]))),
  intersection: () => ascending(numbers.intersection(sc.parallelize([4, 4, 30, 50]))),
  distinct: () => parts(numbers.distinct(2)),
  union: () => parts(numbers.union(words)),
  cartesian: () => parts(sc.parallelize([1, 2, 3], 2).cartesian(sc.parallelize(['a', 'b'], 2))),
  zip: () => numbers.zip(numbers.map((n) => -n)).collect(),
  zipWithIndex: () => words.filter((w) => w !== 'Plum').zipWithIndex().collect(),
  zipWithUniqueId: () => numbers.zipWithUniqueId().collect(),
  coalesce: () => [parts(sc.range(0, 7, 1, 7).coalesce(3)), numbers.coalesce(5, true).getNumPartitions()],
  repartition: () => [numbers.repartition(4).getNumPartitions(), ascending(numbers.repartition(4))],
  sortBy: () => [parts(numbers.sortBy((n) => n)), words.sortBy(length, false).collect(), words.sortBy((w) => w).collect()],
  sortByKey: () => [parts(sales.sortByKey(false, 2)), words.keyBy((w) => w).sortByKey({ numPartitions: 1, keyfunc: (w) => w.toLowerCase() }).keys().collect()],
  repartitionAndSortWithinPartitions: () => parts(sales.repartitionAndSortWithinPartitions(2, (key) => key % 2, false)),
  sample: () => [hundred.sample(false, 0.1, 7).collect(), numbers.sample(true, 1.5, 2 ** 40 + 3).collect(), numbers.sample(true, 25, -1).count()],
  sampleByKey: () => hundred.keyBy((n) => n % 2).sampleByKey(false, new Map([[0, 0.05], [1, 0.2]]), 3).values().collect(),
  randomSplit: () => numbers.randomSplit([1, 2, 1], 11).map((part) => part.collect()),
  takeSample: () => [hundred.takeSample(false, 5, 1), numbers.takeSample(true, 14, 2), words.takeSample(false, 9, 3), empty.takeSample(true, 2, 4)],
  pipe: () => [words.pipe("tr a-f 'A-F'").collect(), numbers.pipe('grep 3').collect()],
  'count, isEmpty': () => [numbers.count(), empty.count(), numbers.isEmpty(), empty.isEmpty()],
  'take, first': () => [numbers.take(4), numbers.take(0), numbers.take(99), numbers.filter((n) => n > 20).first()],
  'top, takeOrdered': () => [numbers.top(3), words.top(3, length), numbers.takeOrdered(4), words.takeOrdered(3, (w) => -w.length), sales.top(2)],
  'max, min': () => [numbers.max(), numbers.min(), numbers.max(String), words.min(length), words.min()],
  async toLocalIterator() {
    const seen = [];
    for await (const n of numbers.toLocalIterator()) seen.push(n);
    return seen;
  },
  reduce: () => [numbers.reduce((a, b) => a - b), words.reduce(add)],
  treeReduce: () => sc.range(0, 50, 1, 9).treeReduce(add, 3),
  fold: () => [numbers.fold(100, add), empty.fold(1, add)],
  aggregate: () => numbers.aggregate([-1], (all, n) => (all.push(n), all), concat),
  treeAggregate: () => [sc.range(0, 50, 1, 9).treeAggregate(1000, add, add), sc.emptyRDD().treeAggregate(5, add, add)],
  'sum, mean, variance, stdev, sampleVariance, sampleStdev': () => [numbers.sum(), numbers.mean(), numbers.variance(), numbers.stdev(), numbers.sampleVariance(), numbers.sampleStdev(), empty.mean()],
  stats: () => [false, true].map(async (sample) => (await numbers.stats()).asDict(sample)),
  histogram: () => [numbers.histogram(4), numbers.histogram([2, 4, 11]), words.histogram(['a', 'g', 'z']), sc.parallelize([3, null, 3]).histogram(2)],
  countApproxDistinct: () => [numbers.countApproxDistinct(0.01), words.countApproxDistinct(), empty.countApproxDistinct()],
  countByValue: async () => [...(await words.countByValue())],
  countByKey: async () => [...(await sales.countByKey())],
  collectAsMap: async () => [...(await sales.collectAsMap())],
  lookup: () => [sales.lookup(1), sales.partitionBy(3).lookup(-4), sales.sortByKey().lookup(2), sales.lookup(9)],
  foreach: () => accumulated((total) => numbers.foreach((n) => total.add(n))),
  foreachPartition: () => accumulated((total) => numbers.foreachPartition(() => total.add(1))),
};

test.for(Object.entries(answers))('%s gives what PySpark gives', async ([name, expected], t) => {
  t.skip(onCluster && name === 'context', 'It checks the name of the local master.');
  const result = await cases[name]();
  expect(Array.isArray(result) ? await Promise.all(result) : result).toEqual(expected);
});

test('the statistics of 1 to 999 are right to twelve digits', async () => {
  const rdd = sc.parallelize(upTo(1000).slice(1));
  expect([await rdd.max(), await rdd.min(), await rdd.sum()]).toEqual([999, 1, 499500]);
  expect((await rdd.variance()).toPrecision(12)).toBe((83166.66666666667).toPrecision(12));
  expect((await rdd.stdev()).toPrecision(12)).toBe((288.38631497813253).toPrecision(12));
});
