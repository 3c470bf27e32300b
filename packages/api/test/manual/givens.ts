/** What the manual's samples use without showing where it comes from: names, views and files. */
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import * as firesteel from 'firesteel';

const { DataFrame, functions: F, RDD, SparkSession } = firesteel;

class Money {
  constructor(readonly cents: number) {}
}

const server = createServer((request, response) => response.end(request.url)).unref();
await once(server.listen(0, '127.0.0.1'), 'listening');
const site = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

function connect() {
  return Promise.resolve({ nameOf: async (id: number) => `name ${id}`, close: async () => {} });
}

/** Makes the files that samples read, in the working folder. */
export async function writeFiles(): Promise<void> {
  for (const folder of ['books', 'logs']) mkdirSync(folder);
  const towns = 'town,people\nOslo,700000\n';
  const files = {
    'books/one.txt': 'The kindling caught a spark\n',
    'airports.csv': 'ANC,Ted Stevens,Anchorage,AK\n',
    'towns.csv': towns,
    'towns.dat': towns,
    'birds.json': '{"name": "wren", "grams": 9}\n',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(name, text);

  const spark = SparkSession.builder.getOrCreate();
  const events = spark.sql('SELECT 1L AS id, now() AS at');
  await events.write.parquet('events');
  await events.write.json('logs/one.jsonl.gz', { singleFile: true });
  await spark.stop();
}

/** The names that a sample may use, unless it imports `SparkSession` or `SparkContext` itself. */
export function givens() {
  const spark = SparkSession.builder.getOrCreate();
  const sc = spark.sparkContext;
  spark.createDataFrame([{ origin: 'SEA', delay: 75 }]).createOrReplaceTempView('flights');
  return {
    ...firesteel,
    F,
    spark,
    sc,
    Money,
    connect,
    query: 'SELECT 1',
    signal: new AbortController().signal,
    numbers: sc.range(30),
    ids: sc.range(3),
    lines: sc.parallelize(['one', 'two']),
    urls: sc.parallelize([`${site}/a`, `${site}/b`]),
    df: spark.createDataFrame([{ year: 2025, month: 4, total: 12.5 }]),
    frame: spark.createDataFrame([{ id: 1 }, { id: 2 }], 'id INT'),
    birds: spark.createDataFrame([{ name: 'wren', home: 'hedge', grams: 9, flies: true }]),
    nests: spark.createDataFrame([{ name: 'wren', eggs: 6 }]),
    staff: spark.createDataFrame([{ id: 1, name: 'Ada', dept: 1, boss: 1, pay: 10 }]),
    depts: spark.createDataFrame([{ id: 1, title: 'Sales' }]),
    sales: spark.createDataFrame([{ shop: 'north', day: 1, total: 9, prices: [4, 5] }]),
    orders: spark.createDataFrame([{ item: 'green tea', price: 6 }]),
    withTax: F.udf((price: number) => price * 1.25, 'double'),
  };
}

/** Computes whichever of these are lazy, so that a sample with no action is tested too. */
export async function compute(...values: unknown[]): Promise<void> {
  for (const value of values) {
    if (value instanceof DataFrame) await value.collect();
    else if (value instanceof RDD) await value.collect();
  }
}
