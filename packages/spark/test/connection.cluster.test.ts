import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { expect, test } from 'vitest';
import { ROOT, run } from '../../api/test/support/installed';
import { startProxy } from '../../sources/test/support/proxy';
import { PORT, traceFolders, withContext } from './support/cluster';

const newFolder = traceFolders();

async function throughProxy(use) {
  const proxy = await startProxy(PORT);
  try {
    await withContext({ 'spark.master': `sc://127.0.0.1:${proxy.port}` }, (sc) => use(sc, proxy));
  } finally {
    await proxy.close();
  }
}

test('uploads and jobs survive dropped connections, and no task runs twice', () =>
  throughProxy(async (sc, proxy) => {
    proxy.cut({ afterSending: 200_000 });
    await sc.range(0, 1, 1, 1).count();
    expect(proxy.counts.cuts).toBe(1);

    const log = join(newFolder(), 'runs');
    proxy.cut({ afterReceiving: 5_000_000, times: 2 });
    const large = sc.range(0, 4, 1, 4).map((n) => {
      writeFileSync(log, 'x', { flag: 'a' });
      return new Uint8Array(3_000_000).fill(n);
    });
    expect((await large.collect()).map((bytes) => bytes.at(-1))).toEqual([0, 1, 2, 3]);
    expect(proxy.counts.cuts).toBe(2);
    expect(readFileSync(log, 'utf8')).toBe('xxxx');
  }));

test('shuffled and cached data do not pass through the client', () =>
  throughProxy(async (sc, proxy) => {
    await sc.range(0, 1, 1, 1).count();
    proxy.cut();
    const data = sc.range(0, 80, 1, 2).map(() => new Uint8Array(randomBytes(2 ** 20)));
    expect(
      await data
        .cache()
        .repartition(2)
        .map(({ length }) => length)
        .sum(),
    ).toBe(80 * 2 ** 20);
    expect(proxy.counts.sent + proxy.counts.received).toBeLessThan(300_000);
  }));

test('TLS works with a certificate that Node trusts, and fails with a remedy without', async () => {
  const folder = newFolder();
  const [key, cert] = [join(folder, 'key.pem'), join(folder, 'cert.pem')];
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -days 1'.split(' ');
  execFileSync('openssl', [...request, '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const options = { key: readFileSync(key), cert: readFileSync(cert), ALPNProtocols: ['h2'] };
  const gateway = createServer(options, (client) => {
    const server = connect(PORT, '127.0.0.1').on('error', () => client.destroy());
    client
      .on('error', () => server.destroy())
      .pipe(server)
      .pipe(client);
  }).listen(0, '127.0.0.1');
  await once(gateway, 'listening');

  const master = `sc://localhost:${(gateway.address() as AddressInfo).port}/;use_ssl=true;token=t0ken`;
  // It never calls `stop`, and has to exit all the same.
  const program = `new (require('firesteel').SparkContext)('${master}').range(5).sum().then(console.log)`;
  const trusting = [
    '-u',
    'GRPC_DEFAULT_SSL_ROOTS_FILE_PATH',
    `NODE_EXTRA_CA_CERTS=${cert}`,
    process.execPath,
    '-e',
    program,
  ];
  try {
    expect(await run(ROOT, 'env', ...trusting)).toBe('10\n');
    const failure = withContext({ 'spark.master': master }, (sc) => sc.range(5).sum());
    await expect(failure).rejects.toThrow(/CLUSTER_UNREACHABLE.*NODE_EXTRA_CA_CERTS/);
  } finally {
    gateway.close();
  }
});

test("Node's path is a path, whatever it holds, and a wrong one gives the remedy", async () => {
  const folder = newFolder();
  const node = join(folder, `no'de $(touch ran) "x";`);
  const settings = { 'spark.firesteel.executor.node': node };
  const count = (sc) => sc.range(0, 3, 1, 1).count();
  await expect(withContext(settings, count)).rejects.toThrow(/EXECUTOR_NODE_UNAVAILABLE.*shipNode/);
  symlinkSync(process.execPath, node);
  const ranAsCommand = (sc) =>
    sc
      .range(0, 1, 1, 1)
      .map(() => existsSync(`/proc/${process.ppid}/cwd/ran`))
      .collect();
  expect(await withContext(settings, ranAsCommand)).toEqual([false]);
});

test('a Node binary can be sent to executors', async () => {
  const settings = {
    'spark.firesteel.executor.node': '/nowhere',
    'spark.firesteel.executor.shipNode': process.execPath,
  };
  const paths = (sc) =>
    sc
      .range(0, 1, 1, 1)
      .map(() => process.execPath)
      .collect();
  expect(await withContext(settings, paths)).toEqual([expect.stringMatching(/node-binary$/)]);
});
