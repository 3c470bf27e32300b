"""The jobs are those of firesteel.mjs."""
import os
import sys
from operator import add

from pyspark.sql import SparkSession

from serve import serve


def lines(sc, path):
    # Left to itself, Spark makes splits of 32 MB, whose number may not suit the cores.
    threads = sc.defaultParallelism
    return sc.textFile(path, threads * -(-os.path.getsize(path) // (threads * 2**25)))


def fields(sc, path):
    return lines(sc, path).map(lambda line: line.split(","))


def links(sc, path):
    return fields(sc, path).map(lambda pages: (int(pages[0]), int(pages[1])))


def small(sc, _):
    return sc.parallelize(range(1000), 2).map(lambda n: (n % 7, n)).reduceByKey(add).collect()


def word_count(sc, path):
    words = lines(sc, path).flatMap(lambda line: line.split(" "))
    return words.map(lambda word: (word, 1)).reduceByKey(add).collect()


def mean_by_key(sc, path):
    readings = fields(sc, path).map(lambda reading: (reading[0], (float(reading[2]), 1)))
    totals = readings.reduceByKey(lambda a, b: (a[0] + b[0], a[1] + b[1]))
    return totals.mapValues(lambda total: total[0] / total[1]).collect()


def sort_by_key(sc, path):
    readings = fields(sc, path).map(lambda reading: (f"{reading[0]}-{reading[1]}", float(reading[2])))
    some = readings.sortByKey().zipWithIndex().filter(lambda placed: placed[1] % 100_000 == 0)
    return some.map(lambda placed: (placed[1], placed[0][0])).collect()


def rdd_join(sc, path):
    joined = links(sc, path).join(sc.range(0, 90_000).map(lambda page: (page, f"site-{page % 50}")))
    return joined.map(lambda each: (each[1][1], each[1][0])).reduceByKey(add).collect()


def page_rank(sc, path):
    def shares(page):
        targets, rank = page[1]
        return [(target, rank / len(targets)) for target in targets]

    graph = links(sc, path).groupByKey().mapValues(list).cache()
    ranks = graph.mapValues(lambda _: 1.0)
    for _ in range(10):
        ranks = graph.join(ranks).flatMap(shares).reduceByKey(add).mapValues(lambda total: 0.15 + 0.85 * total)
    best = ranks.top(10, key=lambda page: page[1])
    graph.unpersist()
    return best


JOBS = {job.__name__.replace("_", "-"): job for job in [small, word_count, mean_by_key, sort_by_key, rdd_join, page_rank]}


class PySpark:
    def __init__(self, setup):
        os.environ["PYSPARK_PYTHON"] = sys.executable
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        settings = {"spark.ui.enabled": "false", "spark.ui.showConsoleProgress": "false", "spark.driver.memory": "4g", "spark.log.level": "OFF"}
        self.spark = SparkSession.builder.master(f"local[{setup['threads']}]").config(map=settings).getOrCreate()
        for table in setup["tables"]:
            self.spark.read.parquet(table["path"]).createOrReplaceTempView(table["name"])

    def query(self, task):
        # Spark's first SQL query takes longer than its first RDD job, so both starts are held to the latter.
        if task["name"] == "small":
            return small(self.spark.sparkContext, None)
        return self.spark.sql(task["sql"]).collect()

    def job(self, task):
        return JOBS[task["name"]](self.spark.sparkContext, task["path"])


serve(PySpark)
