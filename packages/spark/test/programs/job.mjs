import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { SparkSession } from 'firesteel';
import { label } from './labels.mjs';

const [master, node, output] = process.argv.slice(2);
const spark = SparkSession.builder
  .master(master)
  .config('spark.firesteel.executor.node', node)
  .getOrCreate();
const sc = spark.sparkContext;
const project = process.cwd();
const loadedFiles = () => Object.keys(createRequire(process.execPath).cache);

const [seen] = await sc
  .parallelize([['foo bar', '古池']], 1)
  .map((texts) => ({
    labels: texts.map(label),
    seesProject: existsSync(`${project}/package.json`),
    loadedFromProject: loadedFiles().filter((file) => file.startsWith(project)),
  }))
  .collect();

await spark.range(10).write.parquet(output);
const [{ total }] = await spark.read.parquet(output).selectExpr('sum(id) AS total').collect();

const outcome = (work, success) => work.then(() => success, String);
const hiddenInput = await outcome(sc.textFile('package.json', 1).count(), 'read');
const hiddenOutput = await outcome(sc.range(0, 1, 1, 1).saveAsTextFile('saved'), 'written');
console.log(JSON.stringify({ ...seen, total, hiddenInput, hiddenOutput }));
await spark.stop();
