"""PySpark's run of the jobs in jobs.mjs: python jobs.py JOB FILE THREADS RUNS"""
import json
import os
import sys
import time

from pyspark import SparkConf, SparkContext

job, path, threads, runs = sys.argv[1:]
os.environ["PYSPARK_PYTHON"] = sys.executable
os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
conf = SparkConf().setMaster(f"local[{threads}]").setAppName("bench")
sc = SparkContext(conf=conf.set("spark.ui.enabled", "false").set("spark.ui.showConsoleProgress", "false"))
sc.setLogLevel("OFF")


def lines():
    # Left to itself, Spark makes splits of 32 MB, whose number may not suit the cores.
    count = int(threads) * -(-os.path.getsize(path) // (int(threads) * 2**25))
    return sc.textFile(path, count)


def word_count():
    words = lines().flatMap(lambda line: line.split(" "))
    return words.map(lambda word: (word, 1)).reduceByKey(lambda a, b: a + b).collect()


def mean_by_key():
    return (
        lines()
        .map(lambda line: line.split(","))
        .map(lambda fields: (fields[0], (float(fields[2]), 1)))
        .reduceByKey(lambda a, b: (a[0] + b[0], a[1] + b[1]))
        .mapValues(lambda total: total[0] / total[1])
        .collect()
    )


seconds = []
for _ in range(int(runs)):
    start = time.perf_counter()
    answer = {"wordCount": word_count, "meanByKey": mean_by_key}[job]()
    seconds.append(time.perf_counter() - start)
print(json.dumps({"seconds": seconds, "answer": answer}))
