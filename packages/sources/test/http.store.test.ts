import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { afterAll, afterEach, describe, expect, test } from 'vitest';
import { failureWith, IMPATIENT, storeSession } from './support/file-stores';
import { startProxy } from './support/proxy';
import { ALL_ROWS, exactRows, FLAT_ROWS, readBack } from './support/samples';

const folder = mkdtempSync(join(tmpdir(), 'firesteel-http-'));
let throttled = 0;

/** The first part of a path says how the file is served. */
const server = createServer(({ url, headers }, response) => {
  const { pathname, searchParams } = new URL(url!, 'http://127.0.0.1');
  const [, manner] = pathname.split('/');
  const isSigned =
    searchParams.get('sig') === 'dummy-signature' &&
    headers.authorization === `Basic ${btoa('me:dummy-password')}`;
  if (manner === 'silent') return;
  if (throttled-- > 0) return response.writeHead(429).end();
  if (manner === 'missing' || (manner === 'signed' && !isSigned))
    return response.writeHead(manner === 'missing' ? 404 : 403).end();
  if (manner === 'moved')
    return response.writeHead(302, { location: url!.replace('moved', 'ranges') }).end();
  const content = readFileSync(join(folder, basename(pathname)));
  if (manner === 'gzip')
    return response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(content));
  const range = /^bytes=(\d+)-(\d+)$/.exec(headers.range ?? '');
  if (manner === 'whole' || !range) return response.writeHead(200).end(content);
  // As some servers do, this one gives only so much at a time.
  const [start, end] = [
    Number(range[1]),
    Math.min(Number(range[2]), Number(range[1]) + 700_000, content.length - 1),
  ];
  const etag = `"${createHash('md5').update(content).digest('hex')}"`;
  response
    .writeHead(206, { etag, 'content-range': `bytes ${start}-${end}/${content.length}` })
    .end(content.subarray(start, end + 1));
}).listen(0, '127.0.0.1');
await once(server, 'listening');
const proxy = await startProxy((server.address() as AddressInfo).port);
const urlOf = (manner, name) => `http://127.0.0.1:${proxy.port}/${manner}/${name}`;

const spark = storeSession();
afterEach(() => proxy.cut());
afterAll(async () => {
  await proxy.close();
  server.close().closeAllConnections();
  rmSync(folder, { recursive: true });
});

function publish(frame, name, options = {}) {
  return frame.write.save(join(folder, name), {
    format: name.split('.')[1],
    singleFile: true,
    mode: 'overwrite',
    ...options,
  });
}

describe.each(['ranges', 'whole', 'gzip', 'moved'])('a server of the kind %s', (manner) => {
  test.each([
    ['parquet', ALL_ROWS],
    ['json', ALL_ROWS],
    ['csv', FLAT_ROWS],
  ])('gives every type in %s', async (format, query) => {
    const frame = spark.sql(query);
    await publish(frame, `types.${format}`);
    expect(
      await exactRows(await readBack(frame, format, urlOf(manner, `types.${format}`))),
    ).toEqual(await exactRows(frame));
  });
});

describe.each(['ranges', 'whole'])('a read from a server of the kind %s', (manner) => {
  test('goes on after throttling and cut connections, within a bound', async () => {
    await publish(spark.range(500_000), 'long.csv');
    const sum = () => spark.sparkContext.textFile(urlOf(manner, 'long.csv'), 2).map(Number).sum();
    throttled = 2;
    proxy.cut({ afterReceiving: 300_000, times: 2 });
    expect(await sum()).toBe(124_999_750_000);
    expect(proxy.counts.cuts).toBe(2);
    proxy.cut({ afterReceiving: 5000, times: Infinity });
    expect(await failureWith(spark, IMPATIENT, sum)).toContain('The connection was cut');
  });

  test('fails if the file changes midway', async () => {
    writeFileSync(join(folder, 'changing.txt'), 'old\n');
    const lines = spark.sparkContext.textFile(urlOf(manner, 'changing.txt'), 1);
    await lines.getNumPartitions();
    writeFileSync(join(folder, 'changing.txt'), 'new\n');
    await expect(lines.collect()).rejects.toThrow('FILE_CHANGED');
  });
});

test.each(['csv', 'json', 'parquet', 'arrow', 'text'])(
  "a URL's secrets reach the tasks of %s, and show nowhere",
  async (format) => {
    await publish(spark.sql("SELECT 'a' AS value"), `secret.${format}`);
    const url = urlOf('signed', `secret.${format}?sig=dummy-signature`).replace(
      '//',
      '//me:dummy-password@',
    );
    const frame = spark.read.format(format).load(url).selectExpr('*', 'input_file_name()');
    const rows = await frame.collect();
    expect(Object.values(rows[0])[0]).toBe('a');
    expect(await spark.sparkContext.binaryFiles(url).count()).toBe(1);
    const refused = await failureWith(spark, {}, () =>
      spark.read.format(format).load(`${url}2`).count(),
    );
    expect(refused).toContain('403');
    expect(inspect([rows, refused, String(await frame.toRDD().toDebugString())])).not.toContain(
      'dummy',
    );
  },
);

test.each([
  [() => spark.read.csv(urlOf('missing', 'a.csv')).count(), 'PATH_NOT_FOUND'],
  [() => spark.range(1).write.csv(urlOf('missing', 'a.csv')), 'only for reading'],
])('%s fails with %s', async (work, message) => {
  await expect(work()).rejects.toThrow(message);
});

test('gives up on a server that is silent', async () => {
  const read = () => spark.read.csv(urlOf('silent', 'a.csv')).count();
  expect(await failureWith(spark, { 'spark.files.fetchTimeout': '200ms' }, read)).toContain(
    'does not answer',
  );
});
