"""PySpark's run of the word count in jobs.mjs: python word_count.py FILE RUNS

Spark Connect has no RDDs, so this is an application of its own, with executors like the server's.
"""
import json
import os
import sys
import time

from pyspark import SparkConf, SparkContext

CORES = 2
SPLIT_BYTES = 2**27

path, runs = sys.argv[1:]
os.environ["PYSPARK_PYTHON"] = sys.executable
os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
settings = {
    "spark.driver.host": "127.0.0.1",
    "spark.cores.max": CORES,
    "spark.executor.cores": 1,
    "spark.executor.memory": "1g",
    "spark.scheduler.minRegisteredResourcesRatio": 1,
    "spark.hadoop.fs.local.block.size": SPLIT_BYTES,
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
}
conf = SparkConf().setMaster("spark://127.0.0.1:17077").setAppName("bench").setAll(settings.items())
sc = SparkContext(conf=conf)
sc.setLogLevel("OFF")
sc.range(0, CORES, 1, CORES).repartition(CORES).count()

# A number of splits that keeps both cores busy to the end.
splits = CORES * -(-os.path.getsize(path) // (CORES * SPLIT_BYTES))
seconds = []
for _ in range(int(runs)):
    start = time.perf_counter()
    words = sc.textFile(path, splits).flatMap(lambda line: line.split(" "))
    answer = words.map(lambda word: (word, 1)).reduceByKey(lambda a, b: a + b).collectAsMap()
    seconds.append(time.perf_counter() - start)
sc.stop()
print(json.dumps({"seconds": seconds, "answer": answer}))
