#!/usr/bin/env bash
# Runs a standalone Spark cluster on loopback until it is stopped: a master, two workers, and Spark
# Connect at sc://127.0.0.1:15002, with two one-core executors and its UI on port 14040. The workers
# have room for a second such application, and one that is killed is started again. Logs go to the
# folder that is given, or else to one that is printed.
set -euo pipefail
env="$("$(dirname "$0")/install.sh")"
SPARK_HOME="$("$env/bin/python" -c 'import os, pyspark; print(os.path.dirname(pyspark.__file__))')"
export SPARK_HOME SPARK_LOCAL_IP=127.0.0.1
run=${1:-$(mktemp -d)}
cd "$run"
echo "$run"
export SPARK_LOCAL_DIRS=$run/local
# Node 20 parses all its certificates at each start if this is set, and no task here needs them.
unset NODE_EXTRA_CA_CERTS

stop_jobs() {
  # shellcheck disable=SC2046
  kill $(jobs -p) 2>/dev/null || true
  wait
}
trap stop_jobs EXIT
trap exit INT TERM

master=spark://127.0.0.1:17077
export SPARK_DAEMON_JAVA_OPTS='-XX:TieredStopAtLevel=1 -XX:+UseSerialGC'

keep_worker() {
  trap stop_jobs EXIT
  trap exit INT TERM
  while true; do
    "$SPARK_HOME/bin/spark-class" org.apache.spark.deploy.worker.Worker "$master" --host 127.0.0.1 \
      --cores 2 --memory 2g --webui-port "1808$1" --work-dir "$run/worker$1" >>"worker$1.log" 2>&1 &
    wait $! || sleep 1
  done
}

SPARK_MASTER_OPTS=-Dspark.master.rest.enabled=false "$SPARK_HOME/bin/spark-class" \
  org.apache.spark.deploy.master.Master --host 127.0.0.1 --port 17077 --webui-port 18080 >master.log 2>&1 &
keep_worker 1 &
keep_worker 2 &
"$SPARK_HOME/bin/spark-submit" --class org.apache.spark.sql.connect.service.SparkConnectServer \
  --master "$master" --driver-memory 2g --executor-memory 1g --conf spark.driver.host=127.0.0.1 \
  --conf spark.executor.cores=1 --conf spark.cores.max=2 \
  --conf spark.ui.port=14040 --conf spark.connect.grpc.binding.address=127.0.0.1 \
  --conf spark.connect.grpc.binding.port=15002 spark-internal >connect.log 2>&1 &
wait $!
