"""The engines' side of protocol.ts, as in serve.mjs."""
import json
import sys
import time
from pathlib import Path


def peak_bytes(process="self"):
    """The sum of the peaks of a process and of those below it, such as a JVM and its workers."""
    folder = Path("/proc", process)
    try:
        own = sum(int(line.split()[1]) * 1024 for line in (folder / "status").open() if line.startswith("VmHWM"))
        children = [child for file in folder.glob("task/*/children") for child in file.read_text().split()]
    except OSError:
        return 0
    return own + sum(map(peak_bytes, children))


def cell(value):
    return value if value is None or isinstance(value, float) else str(value)


def run(engine, task):
    start = time.perf_counter()
    result = getattr(engine, task["kind"])(task)
    milliseconds = (time.perf_counter() - start) * 1000
    peak = peak_bytes()
    rows = result() if callable(result) else result or []
    return {"milliseconds": milliseconds, "peakBytes": peak, "rows": [list(map(cell, row)) for row in rows]}


def serve(open_engine):
    engine = open_engine(json.loads(sys.stdin.readline()))
    print("{}", flush=True)
    for line in sys.stdin:
        try:
            reply = run(engine, json.loads(line))
        except Exception as error:
            reply = {"error": str(error) or repr(error)}
        print(json.dumps(reply), flush=True)
