"""Writes NAME.jsonl: what PySpark gives for each case in NAME.txt.

    python packages/dataframe/test/pyspark/answers.py [NAME ...]

It answers every case of the files that are named, and the new cases of the others. Name a file after
changing one of its definitions, or any case of catalog.txt.

A line of those files is a case, `name = value`, or a comment. It is JavaScript that differs from
Python only in the ways that `as_python` undoes. A Column is selected from the DataFrame named `on`.
"""
import json
import logging
import os
import re
import sys
import tempfile
import warnings
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

from pyspark import RDD, StorageLevel
from pyspark.sql import Column, DataFrame, SparkSession, Window, functions as F, types

OPERATORS = dict(plus="add", minus="sub", multiply="mul", divide="truediv", mod="mod", eq="eq", ne="ne",
                 gt="gt", geq="ge", lt="lt", leq="le", and_="and", or_="or", not_="invert")


def as_python(code):
    """An object with bare keys holds arguments by name. One with quoted keys is a dict."""
    code = re.sub(r"\{ (\w+: [^{}]*) \}", lambda m: re.sub(r"(^|, )(\w+): ", r"\1\2=", m[1]), code)
    code = re.sub(r"\(([\w, ]*)\) => ", r"lambda \1: ", code)
    code = re.sub(r"\.(and|or|not)\(", r".\1_(", code)
    code = re.sub(r"\.(schema|columns|dtypes)\(\)", r".\1", code)
    return re.sub(r"\b(new|await) ", "", code).replace("Map(", "dict(")


def rows_of(frame):
    lines = frame._jdf.showString(1000, 0, False).splitlines()[3:-1]
    return ["|".join(cell.strip() for cell in line[1:-1].split("|")) for line in lines]


def plain(value):
    if isinstance(value, DataFrame):
        return [value.schema.simpleString(), *sorted(rows_of(value))]
    if isinstance(value, types.Row):
        return value.asDict(True)
    if isinstance(value, RDD):
        return plain(value.collect())
    if hasattr(value, "_asdict"):
        return {key: each for key, each in value._asdict().items() if key != "locationUri"}
    if isinstance(value, (list, tuple)):
        return [plain(each) for each in value]
    if isinstance(value, StorageLevel):
        return str(value)
    return "NaN" if value != value else value


def answer(code, scope):
    try:
        value = eval(as_python(code), scope)
        return plain(scope["on"].select(value) if isinstance(value, Column) else value)
    except Exception as error:
        if isinstance(error, (SyntaxError, NameError)):
            raise
        condition = getattr(error, "getCondition", lambda: None)() or ""
        return {"error": None if condition.startswith("_LEGACY") else condition.split(".")[0] or None}


def is_case(line):
    return line != "" and not line.startswith("//") and not re.match(r"\w+ = ", line)


def shown(frame, *args, **named):
    with redirect_stdout(StringIO()) as printed:
        frame.show(*args, **named)
    return printed.getvalue()[:-1]


def answers_to(path, spark, known):
    scope = dict(vars(types), spark=spark, F=F, col=F.col, lit=F.lit, Window=Window, StorageLevel=StorageLevel,
                 true=True, false=False, null=None, shown=shown,
                 inOrder=lambda frame: [frame.schema.simpleString(), *rows_of(frame)],
                 tree=lambda frame: frame.schema.treeString().splitlines())
    for line in path.read_text().splitlines():
        if re.match(r"\w+ = ", line):
            exec(as_python(line), scope)
        elif is_case(line):
            yield known.get(line) or json.dumps([line, answer(line, scope)], ensure_ascii=False)


for name, operator in OPERATORS.items():
    setattr(Column, name, lambda self, *others, method=f"__{operator}__": getattr(self, method)(*others))
DataFrame.col = lambda self, name: self[name]
logging.disable()
warnings.simplefilter("ignore")
os.environ["PYSPARK_PYTHON"] = sys.executable
spark = SparkSession.builder.master("local[1]").config(map={
    "spark.ui.enabled": False,
    "spark.ui.showConsoleProgress": False,
    "spark.sql.shuffle.partitions": 1,
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.warehouse.dir": tempfile.mkdtemp(),
}).getOrCreate()
spark.sparkContext.setLogLevel("OFF")
for path in sorted(Path(__file__).parent.glob("*.txt")):
    output = path.with_suffix(".jsonl")
    kept = output.read_text().splitlines() if output.exists() and path.stem not in sys.argv else []
    cases = [line for line in path.read_text().splitlines() if is_case(line)]
    if [json.loads(line)[0] for line in kept] != cases:
        known = {json.loads(line)[0]: line for line in kept}
        output.write_text("".join(line + "\n" for line in answers_to(path, spark, known)))
