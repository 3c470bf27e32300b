import { SparkSession } from 'firesteel';
import { afterAll } from 'vitest';
import { testMaster } from '../../api/test/support/master';

/** A session for one test file, and ways to query it. */
export function useSession() {
  const spark = SparkSession.builder.master(testMaster()).getOrCreate();
  afterAll(() => spark.stop());

  async function rows(sql, parameters?) {
    return (await spark.sql(sql, parameters).collect({ exact: true })).map(Object.values);
  }

  /** Makes a view of INT columns, spread over some partitions. */
  function view(name, columns, values, partitions) {
    const schema = columns.map((column) => `${column} INT`).join(', ');
    const rdd = spark.sparkContext.parallelize(values, partitions);
    spark.createDataFrame(rdd, schema).createOrReplaceTempView(name);
  }

  return { spark, rows, view };
}

export const inAnyOrder = (rows) => rows.map((row) => JSON.stringify(row)).sort();
