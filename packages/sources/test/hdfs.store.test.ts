import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { userInfo } from 'node:os';
import { afterAll, afterEach, expect, test } from 'vitest';
import { failureWith, storeSession, testFileStore } from './support/file-stores';
import { startProxy } from './support/proxy';

const [NAME_NODE, DATA_NODE] = [19870, 19872];
const data = await startProxy(DATA_NODE);

/** The NameNode, but it sends its clients to the proxy in front of the DataNode. */
const relay = createServer((incoming, outgoing) => {
  const { url: path, method } = incoming;
  request({ host: '127.0.0.1', port: NAME_NODE, path, method }, (answer) => {
    const location = answer.headers.location?.replace(`:${DATA_NODE}/`, `:${data.port}/`);
    answer.pipe(
      outgoing.writeHead(answer.statusCode!, { ...answer.headers, ...(location && { location }) }),
    );
  }).end();
}).listen(0, '127.0.0.1');
await once(relay, 'listening');
const names = await startProxy((relay.address() as AddressInfo).port);

const spark = storeSession({ 'spark.hadoop.dfs.namenode.http-address': `127.0.0.1:${names.port}` });
afterEach(() => [data, names].forEach((proxy) => proxy.cut()));
afterAll(async () => {
  await Promise.all([data.close(), names.close()]);
  relay.close().closeAllConnections();
});

const root = `/test-${randomUUID()}`;
let count = 0;
const newPath = (start = 'hdfs://cluster:8020') => `${start}${root}/data-${count++}`;
const sumOf = async (frame) => (await frame.selectExpr('sum(id) AS sum').first()).sum;

testFileStore(spark, () => newPath(`webhdfs://127.0.0.1:${NAME_NODE}`));

test('lists more than one page', async () => {
  const path = newPath('');
  await spark.range(5).write.parquet(`hdfs://${path}/z`);
  const url = (name) =>
    `http://127.0.0.1:${NAME_NODE}/webhdfs/v1${path}/${name}?op=MKDIRS&user.name=${userInfo().username}`;
  for (let start = 0; start < 1000; start += 20) {
    await Promise.all(
      Array.from({ length: 20 }, async (_, i) =>
        (await fetch(url(start + i), { method: 'PUT' })).json(),
      ),
    );
  }
  expect(await sumOf(spark.read.parquet(`hdfs://${path}/[z]`))).toBe(10);
});

test('writes and reads back, though connections are cut', async () => {
  const path = newPath();
  const frame = spark.range(0, 50_000, 1, 1).selectExpr('id', "repeat('x', 100) AS padding");
  data.cut({ afterSending: 1_000_000, times: 2 });
  await frame.write.csv(path);
  expect(data.counts.cuts).toBe(2);
  const read = () => sumOf(spark.read.schema('id BIGINT, padding STRING').csv(path));
  data.cut({ afterReceiving: 500_000, times: 3 });
  expect(await read()).toBe(await sumOf(frame));
  expect(data.counts.cuts).toBe(3);

  data.cut({ afterSending: 100_000, times: Infinity });
  await expect(frame.limit(9000).write.csv(path, 'overwrite')).rejects.toThrow('TASK_WRITE_FAILED');
  data.cut();
  expect(await read()).toBe(await sumOf(frame));
});

test('commits once if the answers to renames are lost', async () => {
  const path = newPath();
  await spark.range(3).write.parquet(path);
  for (const step of ['old', 'data-\\d+', 'parquet']) {
    names.cut({ beforeAnswerTo: new RegExp(`op=RENAME.*destination=\\S*${step}&`) });
    await spark.range(0, 5, 1, 1).write.parquet(path, 'overwrite');
    expect(names.counts.cuts).toBe(1);
    expect(await sumOf(spark.read.parquet(path))).toBe(10);
  }
});

test('goes on to the next NameNode, and says so if none is up', async () => {
  const [path, closed] = [newPath(), await startProxy(NAME_NODE)];
  await closed.close();
  const key = 'spark.hadoop.dfs.namenode.http-address';
  const read = () => spark.read.parquet(path).count();
  expect(await failureWith(spark, { [key]: `127.0.0.1:${closed.port}` }, read)).toContain(
    'refuses connections',
  );
  expect(
    await failureWith(spark, { [key]: `127.0.0.1:${closed.port},127.0.0.1:${NAME_NODE}` }, read),
  ).toContain('PATH_NOT_FOUND');
});

test.each([
  [{ 'webhdfs.user.name': 'nobody' }, /AccessControlException.*webhdfs.user.name/],
  [{ 'webhdfs.delegation.token': 'dummy-token' }, /Cannot (read|write)/],
  [{ 'dfs.namenode.http-address': '' }, /dfs.namenode.http-address/],
])('says what is wrong with %j, and tells no secret', async (settings, message) => {
  const printed = await failureWith(spark, settings, () => spark.range(1).write.parquet(newPath()));
  expect(printed).toMatch(message);
  expect(printed).not.toContain('dummy-token');
});
