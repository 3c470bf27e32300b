# Spark's side of ../jdbc.ts. The peak is the JVM's.
import json, os, re, sys, time

from pyspark.sql import SparkSession

jar, task = sys.argv[1], json.loads(sys.argv[2])
url, rows, threads = task["url"], task["rows"], task["threads"]
os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
settings = {
    "spark.driver.memory": "512m",
    "spark.driver.extraClassPath": jar,
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.sql.session.timeZone": "UTC",
}
spark = SparkSession.builder.master(f"local[{threads}]").config(map=settings).getOrCreate()
spark.sparkContext.setLogLevel("ERROR")
tuning = {"fetchsize": "10000", "batchsize": "10000", "reWriteBatchedInserts": "true"}


def write(table):
    spark.range(0, rows, 1, threads).selectExpr(*task["generated"]).write.jdbc(url, table, "append", tuning)


def read(table):
    frame = spark.read.jdbc(url, table, "id", 0, rows, threads, properties=tuning)
    return frame.selectExpr(task["totals"]).first()[0]


runs = []
for table in task["tables"]:
    start = time.perf_counter()
    answer = {"read": read, "write": write}[task["job"]](table)
    runs.append({"seconds": time.perf_counter() - start, "answer": answer})
with open(f"/proc/{spark._jvm.ProcessHandle.current().pid()}/status") as status:
    peak = int(re.search(r"VmHWM:\s*(\d+)", status.read())[1]) // 1024
spark.stop()
print(json.dumps({"runs": runs, "peakMegabytes": peak}))
