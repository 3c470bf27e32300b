"""PySpark's run of the jobs in jobs.mjs: python jobs.py ROWS THREADS RUNS JOB..."""
import json
import os
import sys
import time

from pyspark.sql import SparkSession, functions as F

rows, threads, runs, *names = sys.argv[1:]
os.environ["PYSPARK_PYTHON"] = sys.executable
os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
settings = {"spark.ui.enabled": "false", "spark.ui.showConsoleProgress": "false", "spark.driver.memory": "4g"}
spark = SparkSession.builder.master(f"local[{threads}]").config(map=settings).getOrCreate()
spark.sparkContext.setLogLevel("OFF")
SCHEMA = "id BIGINT, price DOUBLE, quantity INT, city STRING"

sales = (
    spark.range(0, int(rows), 1, 4 * int(threads))
    .selectExpr(
        "id",
        "cast(id * 7919 % 100000 AS DOUBLE) / 4 AS price",
        "cast(id % 50 + 1 AS INT) AS quantity",
        "concat('city ', id % 1000) AS city",
    )
    .cache()
)
sales.count()

total = F.udf(lambda price, quantity: price * quantity + 1, "double")


def restock(row):
    # Tuples, and fields by position, are PySpark's fastest way.
    return (row[0], row[1], row[2] + 1, row[3])


def summary(frame):
    return frame.selectExpr("sum(id)", "sum(price)", "sum(quantity)", "sum(length(city))")


jobs = {
    "builtIn": lambda: sales.agg(F.sum(F.col("price") * F.col("quantity") + 1)),
    "udf": lambda: sales.agg(F.sum(total("price", "quantity"))),
    "declared": lambda: summary(spark.createDataFrame(sales.rdd.map(restock), SCHEMA)),
    "inferred": lambda: summary(sales.rdd.map(restock).toDF(sales.columns)),
}

results = {}
for name in names:
    seconds = []
    for _ in range(int(runs)):
        start = time.perf_counter()
        answer = list(jobs[name]().collect()[0])
        seconds.append(time.perf_counter() - start)
    results[name] = {"seconds": seconds, "answer": answer}
print(json.dumps(results))
