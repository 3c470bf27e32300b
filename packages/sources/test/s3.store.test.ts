import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { S3 } from '@aws-sdk/client-s3';
import { afterAll, afterEach, expect, test } from 'vitest';
import {
  failureWith,
  IMPATIENT,
  isolateAws,
  storeSession,
  testFileStore,
} from './support/file-stores';
import { startProxy } from './support/proxy';

const [PORT, SECRET] = [19000, 'firesteel-secret'];
const endpoint = `http://127.0.0.1:${PORT}`;
isolateAws(endpoint);

const Bucket = `test-${randomUUID()}`;
const credentials = { accessKeyId: 'firesteel', secretAccessKey: SECRET };
const client = new S3({ endpoint, credentials, region: 'us-east-1', forcePathStyle: true });
await client.createBucket({ Bucket });

const proxy = await startProxy(PORT);
const spark = storeSession({
  'spark.hadoop.fs.s3a.endpoint': `http://127.0.0.1:${proxy.port}`,
  'spark.hadoop.fs.s3a.access.key': 'firesteel',
  'spark.hadoop.fs.s3a.secret.key': SECRET,
  'spark.hadoop.fs.s3a.path.style.access': true,
  'spark.hadoop.fs.s3a.paging.maximum': 5,
});
afterEach(() => proxy.cut());
afterAll(() => proxy.close());

let count = 0;
const newPath = () => `s3a://${Bucket}/data-${count++}`;
const prefixOf = (path) => `${path.split('/').at(-1)}/`;
const keysUnder = async (path) =>
  (await client.listObjectsV2({ Bucket, Prefix: prefixOf(path) })).Contents?.map(
    ({ Key }) => Key,
  ) ?? [];
const uploadsUnder = async (path) =>
  (await client.listMultipartUploads({ Bucket, Prefix: prefixOf(path) })).Uploads ?? [];
const sumOf = async (frame) => (await frame.selectExpr('sum(id) AS sum').first()).sum;

testFileStore(spark, newPath);

test('lists more than one page, in order', async () => {
  const path = newPath();
  const lines = Array.from({ length: 12 }, (_, i) => `a+b %${10 + i}`);
  await Promise.all(
    lines.map((line) => client.putObject({ Bucket, Key: prefixOf(path) + line, Body: line })),
  );
  const read = await spark.read.text(path.replace('s3a:', 's3:')).collect();
  expect(read.map(({ value }) => value)).toEqual(lines);
  await spark.range(0, 1, 1, 1).write.parquet(path, 'overwrite');
  expect(await keysUnder(path)).toHaveLength(2);
});

test('shows the old data or the new if the writer is killed in its commit, and tidies up', async () => {
  const path = newPath();
  await spark.range(0, 3, 1, 1).write.parquet(path);
  const program = `require('firesteel').SparkSession.builder.master('local[1]').getOrCreate()
    .range(20).write.parquet(process.argv[1], { mode: 'overwrite', maxRecordsPerFile: 1 })`;
  const env = { ...process.env, AWS_ACCESS_KEY_ID: 'firesteel', AWS_SECRET_ACCESS_KEY: SECRET };
  const child = spawn(process.execPath, ['-e', program, path], { env });
  const exit = once(child, 'exit');
  const parts = async () => (await keysUnder(path)).filter((key) => key!.endsWith('.parquet'));
  while (child.exitCode === null && (await parts()).length === 1) await sleep(20);
  child.kill('SIGKILL');
  await exit;
  const rows = await spark.read.parquet(path).count();
  expect([3, 20]).toContain(rows);
  await spark.range(0, 1, 1, 1).write.parquet(path, 'append');
  expect(await spark.read.parquet(path).count()).toBe(rows + 1);
  expect((await keysUnder(path)).filter((key) => /_commit|staging/.test(key!))).toEqual([]);
  expect(await uploadsUnder(path)).toEqual([]);
});

test('fetches under a third of a file for a query like TPC-H 6', async () => {
  const path = newPath();
  const random = (seed, range) => `pmod(hash(id, ${seed}), ${range})`;
  const lineitem = spark
    .range(0, 200_000, 1, 1)
    .selectExpr(
      'id DIV 4 AS l_orderkey',
      `${random(1, 200_000)} AS l_partkey`,
      `${random(2, 10_000)} AS l_suppkey`,
      `CAST(${random(3, 50)} AS DECIMAL(15, 2)) AS l_quantity`,
      `CAST(${random(4, 10_000_000)} / 100 AS DECIMAL(15, 2)) AS l_extendedprice`,
      `CAST(${random(5, 11)} / 100 AS DECIMAL(15, 2)) AS l_discount`,
      ...['ship', 'commit', 'receipt'].map(
        (name, i) => `DATE '1992-01-01' + ${random(6 + i, 2500)} AS l_${name}date`,
      ),
      `'packages ' || hex(hash(id)) || ' above the ' || ${random(9, 9999)} AS l_comment`,
    );
  await lineitem.write.parquet(path, { singleFile: true });
  const { ContentLength } = await client.headObject({ Bucket, Key: path.split('/').at(-1) });
  const revenue = (frame) =>
    frame
      .filter('year(l_shipdate) = 1994 AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24')
      .selectExpr('sum(l_extendedprice * l_discount)')
      .first();
  proxy.cut();
  expect(await revenue(spark.read.parquet(path))).toEqual(await revenue(lineitem));
  expect(proxy.counts.received).toBeLessThan(ContentLength! / 3);
});

test('writes in several parts and reads back, though connections are cut', async () => {
  const path = newPath();
  const frame = spark.range(0, 100_000, 1, 1).selectExpr('id', "repeat('x', 100) AS padding");
  proxy.cut({ afterSending: 1_000_000, times: 2 });
  await frame.write.csv(path);
  expect(proxy.counts.cuts).toBe(2);
  const read = () => sumOf(spark.read.schema('id BIGINT, padding STRING').csv(path));
  proxy.cut({ afterReceiving: 500_000, times: 3 });
  expect(await read()).toBe(await sumOf(frame));
  expect(proxy.counts.cuts).toBe(3);
  proxy.cut({ afterReceiving: 5000, times: Infinity });
  await expect(read()).rejects.toThrow(/FAILED_READ_FILE.*in 6 tries: The connection was cut/);
});

test('commits once if the answer to the commit is lost', async () => {
  const path = newPath();
  proxy.cut({ beforeAnswerTo: /^POST [^ ]*uploadId=/ });
  await spark.range(0, 5, 1, 1).write.parquet(path);
  expect(proxy.counts.cuts).toBe(1);
  expect(await sumOf(spark.read.parquet(path))).toBe(10);
});

test('leaves no object and no upload after a failure', async () => {
  const path = newPath();
  const failing = spark.range(0, 4, 1, 4).selectExpr('6 DIV (3 - id) AS id');
  await expect(failing.write.parquet(path)).rejects.toThrow('DIVIDE_BY_ZERO');
  expect([await keysUnder(path), await uploadsUnder(path)]).toEqual([[], []]);

  await spark.range(5).write.parquet(path);
  const before = await keysUnder(path);
  proxy.cut({ beforeAnswerTo: /^PUT [^ ]*partNumber=/, times: Infinity });
  const overwrite = () => spark.range(9).write.parquet(path, 'overwrite');
  expect(await failureWith(spark, IMPATIENT, overwrite)).toContain('TASK_WRITE_FAILED');
  expect([await keysUnder(path), await uploadsUnder(path)]).toEqual([before, []]);
});

test('takes credentials from the environment, and settings for one bucket', async () => {
  const path = newPath();
  spark.conf.set(`fs.s3a.bucket.${Bucket}.access.key`, '');
  spark.conf.set(`fs.s3a.bucket.${Bucket}.secret.key`, '');
  Object.assign(process.env, { AWS_ACCESS_KEY_ID: 'firesteel', AWS_SECRET_ACCESS_KEY: SECRET });
  try {
    await spark.range(5).write.parquet(path);
    expect(await sumOf(spark.read.parquet(path))).toBe(10);
  } finally {
    isolateAws(endpoint);
    for (const key of ['access', 'secret']) spark.conf.unset(`fs.s3a.bucket.${Bucket}.${key}.key`);
  }
});

test.each([
  [{ 'secret.key': 'wrong-secret' }, Bucket, /SignatureDoesNotMatch.*fs.s3a.secret.key/],
  [{ 'access.key': '', 'secret.key': '' }, Bucket, /No credentials were found/],
  [
    { 'aws.credentials.provider': 'org.apache.hadoop.fs.s3a.AnonymousAWSCredentialsProvider' },
    Bucket,
    /AccessDenied/,
  ],
  [{ 'acess.key': 'x' }, Bucket, /Did you mean `fs.s3a.access.key`/],
  [{}, 'missing-bucket', /PATH_NOT_FOUND.*there is no bucket missing-bucket/],
  [{}, `firesteel:${SECRET}@${Bucket}`, /cannot hold a user or a key/],
])('says what is wrong with %j, and tells no secret', async (given, bucket, message) => {
  const settings = Object.fromEntries(
    Object.entries(given).map(([key, value]) => [`spark.hadoop.fs.s3a.${key}`, value]),
  );
  const path = `s3a://${bucket}/data`;
  for (const work of [
    async () => spark.read.parquet(path).count(),
    async () => spark.range(1).write.parquet(path),
  ]) {
    const printed = await failureWith(spark, settings, work);
    expect(printed).toMatch(message);
    expect(printed).not.toMatch(/(firesteel|wrong)-secret/);
  }
});

test('says so if the server is down', async () => {
  const closed = await startProxy(PORT);
  await closed.close();
  const settings = { 'spark.hadoop.fs.s3a.endpoint': `http://127.0.0.1:${closed.port}` };
  expect(await failureWith(spark, settings, () => spark.read.parquet(newPath()).count())).toContain(
    'refuses connections',
  );
});
