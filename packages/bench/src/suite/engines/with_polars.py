import os

from serve import serve


class Polars:
    def __init__(self, setup):
        os.environ["POLARS_MAX_THREADS"] = str(setup["threads"])
        import polars

        self.polars = polars
        scans = {"parquet": polars.scan_parquet, "csv": polars.scan_csv, "json": polars.scan_ndjson}
        self.tables = polars.SQLContext({each["name"]: scans[each["format"]](each["path"]) for each in setup["tables"]})

    def query(self, task):
        return self.tables.execute(task["sql"]).collect().rows()

    def keep(self, task):
        result = self.tables.execute(task["sql"]).collect()
        # Polars' sums of 32-bit integers wrap around.
        widths = {self.polars.Int32: self.polars.Int64, self.polars.UInt32: self.polars.Int64}
        return lambda: result.cast(widths).sql(task["check"], table_name="result").rows()

    def write(self, task):
        rows = self.tables.execute(task["sql"])
        if task["format"] == "csv":
            rows.sink_csv(task["path"])
        else:
            rows.sink_parquet(task["path"], compression="snappy")


serve(Polars)
