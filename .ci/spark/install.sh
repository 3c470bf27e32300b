#!/usr/bin/env bash
# Installs Apache Spark from PyPI, once, and prints the folder of its Python environment.
# SPARK_VERSION chooses another release. Needs Java 17.
set -euo pipefail
version=${SPARK_VERSION:-4.3.0}
env="${SERVERS_CACHE:-$HOME/.cache/firesteel-servers}/spark-$version"
if [ ! -e "$env/ready" ]; then
  python3 -m venv "$env"
  "$env/bin/pip" install --quiet "pyspark==$version" >&2
  touch "$env/ready"
fi
echo "$env"
