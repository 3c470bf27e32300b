"""Prints answers.json: what PySpark gives for each case in ../pyspark.test.ts.

    python packages/rdd/test/pyspark/answers.py > packages/rdd/test/pyspark/answers.json
"""
import json
import os
import sys
import tempfile
from operator import add

from pyspark import AccumulatorParam, SparkConf, SparkContext, SparkFiles, StorageLevel

os.environ["PYSPARK_PYTHON"] = sys.executable
sc = SparkContext(conf=SparkConf().setMaster("local[2]").setAppName("answers").set("my.key", "7"))
sc.setLogLevel("OFF")
folder = tempfile.mkdtemp()


def path(name):
    return os.path.join(folder, name)


def write(name, content):
    os.makedirs(os.path.dirname(path(name)), exist_ok=True)
    with open(path(name), "wb") as file:
        file.write(content)


write("lines.txt", b"one\r\ntwo\rthree\n\nfour five\nsix")
write("docs/a.txt", b"alpha\nbeta\n")
write("docs/b.txt", b"gamma")
write("docs/_skipped", b"no")
write("fixed.bin", bytes(range(6)))

numbers = sc.parallelize([7, 2, 9, 4, 4, 11, 1, 8, 2, 30], 3)
words = sc.parallelize(["pear", "fig", "Plum", "apple", "fig", "kiwi"], 2)
sales = sc.parallelize([(1, 10), (2, 5), (1, 7), (3, 1), (2, 2), (1, 4), (-4, 6)], 3)
names = sc.parallelize([(1, "ann"), (2, "bo"), (2, "bea"), (5, "cy")], 2)
hundred = sc.range(100, numSlices=4)
empty = sc.parallelize([], 2)


def parts(rdd):
    return rdd.glom().collect()


def unordered(records):
    return sorted(records, key=lambda record: json.dumps(record, separators=(",", ":")))


def lists(rdd):
    return rdd.mapValues(lambda sides: [list(side) for side in sides])


def base_names(rdd):
    return sorted(rdd.map(lambda pair: (os.path.basename(pair[0]), pair[1])).collect())


class Concatenate(AccumulatorParam):
    def zero(self, _):
        return []

    def addInPlace(self, a, b):
        return a + b


def accumulated(action):
    total = sc.accumulator(100)
    action(total)
    return total.value


def accumulated_lists():
    seen = sc.accumulator([0], Concatenate())
    numbers.foreach(lambda n: seen.add([n] if n > 8 else []))
    return sorted(seen.value)


def broadcast():
    rates = sc.broadcast({1: 2, 2: 3})
    return sales.map(lambda pair: pair[1] * rates.value.get(pair[0], 0)).collect()


def add_file():
    sc.addFile(path("docs/b.txt"))
    return sc.range(2).map(lambda n: open(SparkFiles.get("b.txt")).read() + str(n)).collect()


def save_text():
    words.saveAsTextFile(path("saved"))
    files = sorted(name for name in os.listdir(path("saved")) if not name.startswith("."))
    return [[name, open(path("saved/" + name)).read()] for name in files]


def save_objects():
    sales.saveAsPickleFile(path("objects"))
    return unordered(sc.pickleFile(path("objects")).collect())


def persist():
    rdd = numbers.map(lambda n: n)
    levels = [rdd.getStorageLevel(), rdd.cache().getStorageLevel()]
    listed = [sc._jsc.getPersistentRDDs().size()]
    levels.append(rdd.unpersist().getStorageLevel())
    listed.append(sc._jsc.getPersistentRDDs().size())
    levels.append(rdd.persist(StorageLevel.DISK_ONLY).getStorageLevel())
    total = rdd.sum()
    rdd.unpersist()
    return [[str(level) for level in levels], listed, total]


def checkpoint(local):
    rdd = numbers.map(lambda n: n + 1)
    rdd.localCheckpoint() if local else rdd.checkpoint()
    state = lambda: [rdd.isCheckpointed(), rdd.isLocallyCheckpointed(), rdd.getCheckpointFile() is not None]
    before = state()
    rdd.collect()
    return [before, state(), parts(rdd)]


def checkpoint_folder():
    before = sc.getCheckpointDir()
    sc.setCheckpointDir(path("checkpoints"))
    return [before, os.path.dirname(sc.getCheckpointDir()) == "file:" + path("checkpoints")]


def identity():
    rdd = sc.parallelize([1])
    return [rdd.name(), rdd.setName("one").name(), sc.parallelize([2]).id() > rdd.id(), rdd.context is sc]


def job_names():
    sc.setJobGroup("nightly", "totals")
    sc.setJobDescription("other totals")
    return numbers.count()


answers = {
    "context": [sc.master, sc.appName, sc.defaultParallelism, sc.defaultMinPartitions, sc.applicationId[:6]],
    "getConf": [sc.getConf().get("my.key"), sc.getConf().get("none"), sc.getConf().get("none", "x"), sc.getConf().contains("spark.master")],
    "setJobGroup, setJobDescription": job_names(),
    "id, name, setName, context": identity(),
    "parallelize": [parts(sc.parallelize(list(range(n)), k)) for n, k in [(10, 4), (3, 5), (11, 3), (0, 2)]],
    "parallelize, large": sc.parallelize(list(range(5000)), 3).glom().map(len).collect(),
    "range": [parts(sc.range(5)), parts(sc.range(10, 0, -3, 3)), parts(sc.range(2, 13, 4, 2)), sc.range(4, 2).collect()],
    "emptyRDD": [sc.emptyRDD().getNumPartitions(), sc.emptyRDD().collect(), sc.emptyRDD().sum()],
    "SparkContext.union": parts(sc.union([numbers, empty, numbers.filter(lambda n: n > 8)])),
    "textFile": [parts(sc.textFile(path("lines.txt"), k)) for k in [None, 1, 3, 7]],
    "textFile, several": [sorted(sc.textFile(p).collect()) for p in [path("docs"), path("docs/{a,c}.t?t"), path("docs/b.txt") + "," + path("docs/a.txt")]],
    "wholeTextFiles": [base_names(sc.wholeTextFiles(path("docs"))), sc.wholeTextFiles(path("docs/b.txt")).first()[0].replace(folder, "")],
    "binaryFiles": base_names(sc.binaryFiles(path("docs")).mapValues(list)),
    "binaryRecords": sc.binaryRecords(path("fixed.bin"), 2).map(list).collect(),
    "saveAsTextFile": save_text(),
    "saveAsObjectFile, objectFile": save_objects(),
    "addFile": add_file(),
    "broadcast": broadcast(),
    "accumulator": accumulated_lists(),
    "runJob": sc.runJob(numbers, lambda part: [sum(part)], [2, 0]),
    "cache, persist, unpersist, getStorageLevel, getPersistentRDDs": persist(),
    "setCheckpointDir, getCheckpointDir": checkpoint_folder(),
    "checkpoint, isCheckpointed, getCheckpointFile": checkpoint(False),
    "localCheckpoint, isLocallyCheckpointed": checkpoint(True),
    "toDebugString": sales.reduceByKey(add).map(lambda pair: pair).groupByKey().toDebugString().decode().count("+-"),
    "map, filter, flatMap": parts(words.filter(lambda w: len(w) < 5).map(str.upper).flatMap(lambda w: w[:2])),
    "mapPartitions": numbers.mapPartitions(lambda part: [max(part)]).collect(),
    "mapPartitionsWithIndex": numbers.mapPartitionsWithIndex(lambda i, part: (i * n for n in part)).collect(),
    "keyBy, keys, values": [words.keyBy(len).keys().collect(), sales.values().collect()],
    "mapValues, flatMapValues": names.mapValues(str.upper).flatMapValues(lambda name: name[1:]).collect(),
    "groupBy": parts(numbers.groupBy(lambda n: n % 3, 2).mapValues(list)),
    "groupByKey": parts(sales.groupByKey().mapValues(list)),
    "reduceByKey": [parts(sales.reduceByKey(add)), parts(sales.reduceByKey(add, 2, lambda key: key > 1))],
    "reduceByKeyLocally": unordered(sales.reduceByKeyLocally(max).items()),
    "foldByKey": parts(sales.foldByKey(100, add, 2)),
    "aggregateByKey": parts(sales.aggregateByKey([0], lambda a, v: a + [v], add, 2)),
    "combineByKey": parts(sales.combineByKey(str, lambda a, v: f"{a}+{v}", lambda a, b: f"{a}|{b}", 1)),
    "partitionBy": [parts(sales.partitionBy(3)), parts(sales.partitionBy(2, lambda key: key // 2))],
    "cogroup": unordered(lists(sales.cogroup(names)).collect()),
    "groupWith": unordered(lists(sales.groupWith(names, names.mapValues(len))).collect()),
    "join": unordered(sales.join(names).collect()),
    "leftOuterJoin": unordered(sales.leftOuterJoin(names).collect()),
    "rightOuterJoin": unordered(sales.rightOuterJoin(names).collect()),
    "fullOuterJoin": unordered(sales.fullOuterJoin(names).collect()),
    "getNumPartitions": [rdd.getNumPartitions() for rdd in [
        sales.join(names), sales.join(names, 2), sales.partitionBy(4).join(names.partitionBy(4)),
        sales.partitionBy(4).union(names.partitionBy(4)), numbers.distinct(), numbers.intersection(hundred),
        numbers.subtract(hundred), numbers.cartesian(words), numbers.coalesce(9), sales.sortByKey()]],
    "subtractByKey": unordered(sales.subtractByKey(names).collect()),
    "subtract": sorted(numbers.subtract(sc.parallelize([2, 9, 50])).collect()),
    "intersection": sorted(numbers.intersection(sc.parallelize([4, 4, 30, 50])).collect()),
    "distinct": parts(numbers.distinct(2)),
    "union": parts(numbers.union(words)),
    "cartesian": parts(sc.parallelize([1, 2, 3], 2).cartesian(sc.parallelize(["a", "b"], 2))),
    "zip": numbers.zip(numbers.map(lambda n: -n)).collect(),
    "zipWithIndex": words.filter(lambda w: w != "Plum").zipWithIndex().collect(),
    "zipWithUniqueId": numbers.zipWithUniqueId().collect(),
    "coalesce": [parts(sc.range(0, 7, 1, 7).coalesce(3)), numbers.coalesce(5, True).getNumPartitions()],
    "repartition": [numbers.repartition(4).getNumPartitions(), sorted(numbers.repartition(4).collect())],
    "sortBy": [parts(numbers.sortBy(lambda n: n)), words.sortBy(len, False).collect(), words.sortBy(lambda w: w).collect()],
    "sortByKey": [parts(sales.sortByKey(False, 2)), words.keyBy(lambda w: w).sortByKey(True, 1, str.lower).keys().collect()],
    "repartitionAndSortWithinPartitions": parts(sales.repartitionAndSortWithinPartitions(2, lambda key: key % 2, False)),
    "sample": [hundred.sample(False, 0.1, 7).collect(), numbers.sample(True, 1.5, 2**40 + 3).collect(), numbers.sample(True, 25.0, -1).count()],
    "sampleByKey": hundred.keyBy(lambda n: n % 2).sampleByKey(False, {0: 0.05, 1: 0.2}, 3).values().collect(),
    "randomSplit": [part.collect() for part in numbers.randomSplit([1, 2, 1], 11)],
    "takeSample": [hundred.takeSample(False, 5, 1), numbers.takeSample(True, 14, 2), words.takeSample(False, 9, 3), empty.takeSample(True, 2, 4)],
    "pipe": [words.pipe("tr a-f 'A-F'").collect(), numbers.pipe("grep 3").collect()],
    "count, isEmpty": [numbers.count(), empty.count(), numbers.isEmpty(), empty.isEmpty()],
    "take, first": [numbers.take(4), numbers.take(0), numbers.take(99), numbers.filter(lambda n: n > 20).first()],
    "top, takeOrdered": [numbers.top(3), words.top(3, len), numbers.takeOrdered(4), words.takeOrdered(3, lambda w: -len(w)), sales.top(2)],
    "max, min": [numbers.max(), numbers.min(), numbers.max(str), words.min(len), words.min()],
    "toLocalIterator": list(numbers.toLocalIterator()),
    "reduce": [numbers.reduce(lambda a, b: a - b), words.reduce(add)],
    "treeReduce": sc.range(0, 50, 1, 9).treeReduce(add, 3),
    "fold": [numbers.fold(100, add), empty.fold(1, add)],
    "aggregate": numbers.aggregate([-1], lambda a, n: a + [n], add),
    "treeAggregate": [sc.range(0, 50, 1, 9).treeAggregate(1000, add, add), sc.emptyRDD().treeAggregate(5, add, add)],
    "sum, mean, variance, stdev, sampleVariance, sampleStdev": [numbers.sum(), numbers.mean(), numbers.variance(), numbers.stdev(), numbers.sampleVariance(), numbers.sampleStdev(), empty.mean()],
    "stats": [{key: float(value) for key, value in numbers.stats().asDict(sample).items()} for sample in [False, True]],
    "histogram": [numbers.histogram(4), numbers.histogram([2, 4, 11]), words.histogram(("a", "g", "z")), sc.parallelize([3, None, 3]).histogram(2)],
    "countApproxDistinct": [numbers.countApproxDistinct(0.01), words.countApproxDistinct(), empty.countApproxDistinct()],
    "countByValue": list(words.countByValue().items()),
    "countByKey": list(sales.countByKey().items()),
    "collectAsMap": list(sales.collectAsMap().items()),
    "lookup": [sales.lookup(1), sales.partitionBy(3).lookup(-4), sales.sortByKey().lookup(2), sales.lookup(9)],
    "foreach": accumulated(lambda total: numbers.foreach(lambda n: total.add(n))),
    "foreachPartition": accumulated(lambda total: numbers.foreachPartition(lambda part: total.add(1))),
}
print(json.dumps(answers))
