import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { afterAll, afterEach, expect, test } from 'vitest';
import { failureWith, IMPATIENT, storeSession, testFileStore } from './support/file-stores';
import { startProxy } from './support/proxy';

const [NAME_NODE, DATA_NODE] = [19870, 19872];
const run = promisify(execFile);
const data = await startProxy(DATA_NODE);

/** Filling a real page would take a thousand files. */
function shortened(answer: string) {
  const { DirectoryListing } = JSON.parse(answer);
  if (!DirectoryListing) return answer;
  DirectoryListing.remainingEntries +=
    DirectoryListing.partialListing.FileStatuses.FileStatus.splice(3).length;
  return JSON.stringify({ DirectoryListing });
}

/** The NameNode, but with short pages, and it sends clients to the proxy in front of the DataNode. */
const relay = createServer(({ url: path, method }, outgoing) => {
  request({ host: '127.0.0.1', port: NAME_NODE, path, method }, async (answer) => {
    const location = answer.headers.location?.replace(`:${DATA_NODE}/`, `:${data.port}/`);
    const body = await text(answer);
    outgoing.writeHead(answer.statusCode!, location ? { location } : {});
    outgoing.end(path!.includes('LISTSTATUS') ? shortened(body) : body);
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
  const path = newPath();
  const frame = spark.range(0, 8, 1, 1).selectExpr('id', "'a+b %&é' || id AS key");
  await frame.write.partitionBy('key').json(path);
  expect(await spark.read.json(path).collect()).toEqual(await frame.collect());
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
  const overwrite = () => frame.limit(9000).write.csv(path, 'overwrite');
  expect(await failureWith(spark, IMPATIENT, overwrite)).toContain('TASK_WRITE_FAILED');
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

test('speaks TLS, to a server whose certificate it trusts', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'firesteel-tls-'));
  const [key, cert] = [join(folder, 'key'), join(folder, 'cert')];
  const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  await run('openssl', [
    'req',
    '-x509',
    '-nodes',
    '-newkey',
    'rsa:2048',
    '-keyout',
    key,
    '-out',
    cert,
    ...subject,
  ]);
  // It stands in front of both nodes. Only a request for the DataNode names the NameNode.
  const secure = createTlsServer(
    { key: readFileSync(key), cert: readFileSync(cert) },
    (incoming, outgoing) => {
      const { url: path, method, headers } = incoming;
      const port = path!.includes('namenoderpcaddress') ? DATA_NODE : NAME_NODE;
      const forwarded = request({ host: '127.0.0.1', port, path, method }, (answer) => {
        const location = answer.headers.location?.replace(
          /^http:..[^/]+/,
          `https://${headers.host}`,
        );
        answer.pipe(outgoing.writeHead(answer.statusCode!, location ? { location } : {}));
      });
      incoming.pipe(forwarded);
    },
  ).listen(0, '127.0.0.1');
  await once(secure, 'listening');
  const path = newPath(`swebhdfs://127.0.0.1:${(secure.address() as AddressInfo).port}`);
  try {
    await expect(spark.read.csv(path).count()).rejects.toThrow(/self.signed certificate/);
    const script = `INSERT OVERWRITE DIRECTORY '${path}' USING json SELECT 7 AS n; SELECT * FROM '${path}'`;
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: cert };
    const { stdout } = await run(
      process.execPath,
      ['dist/cli.cjs', 'sql', '--format=csv', script],
      { env },
    );
    expect(stdout).toBe('n\n7\n');
  } finally {
    secure.close().closeAllConnections();
    rmSync(folder, { recursive: true });
  }
});
