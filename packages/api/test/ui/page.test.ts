import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { request, type RequestOptions } from 'node:http';
import { promisify } from 'node:util';
import { SparkConf, SparkContext, SparkSession } from 'firesteel';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { serve } from '../../src/ui/server';
import { testMaster } from '../support/master';

function contextWithPage(master: string, port = '0') {
  const conf = new SparkConf().set('spark.ui.enabled', 'true').set('spark.ui.port', port);
  return new SparkContext({ master, conf });
}

async function read(sc: SparkContext, path = '/') {
  return (await fetch(sc.uiWebUrl + path)).text();
}

/** Waits for the page to show this, since it hears of a job a moment after the program does. */
function shows(sc: SparkContext, path = '/') {
  const words = async () => (await read(sc, path)).replace(/(<[^>]*>|\s)+/g, ' ');
  return expect.poll(words, { timeout: 20_000 });
}

describe.each([testMaster(), 'local-cluster[1]'])('the page of %s', (master) => {
  const sc = contextWithPage(master);
  afterAll(() => sc.stop());

  test('shows a job with its line, its stages and its cache', async () => {
    const pairs = sc.range(0, 100, 1, 2).map((n) => [n % 3, n]);
    await pairs.setName('pairs').cache().groupByKey(3).count();
    await shows(sc).toMatch(/Job 0: count succeeded count at \S*page\.test\.ts:\d+:\d+ /);
    await shows(sc).toMatch(/ range → pairs 2 .*?m?s 100 /);
    await shows(sc).toMatch(/ shuffle .* pairs: map \[1\] · ×2 · cached/);
    await shows(sc, '/cache').toMatch(/pairs map \[1\] memory, then disk 2 of 2 [\d.]+ K?B/);
    pairs.unpersist();
    await shows(sc, '/cache').toContain('Nothing is cached');
  });

  test("shows a query's plan with its rows", async () => {
    const query = 'SELECT id % 7 FROM range(0, 3000, 1, 2) WHERE id % 3 = 0 GROUP BY 1';
    await new SparkSession(sc).sql(query).collect();
    await shows(sc).toMatch(
      /Aggregate .* 7 [\d.]+ m?s .*Filter .* 1,000 .*Range .* 3,000 [\d.]+ m?s/,
    );
  });

  test('shows a failure as text, and without its secret', async () => {
    const failing = sc.range(1).map(() => {
      throw new Error('<b>No</b> postgresql://ann:hunter22@db/shop');
    });
    await expect(failing.count()).rejects.toThrow('hunter22');
    await shows(sc).toMatch(
      /failed .*&#60;b&#62;No&#60;\/b&#62; postgresql:\/\/ann:\*+\(redacted\)@db/,
    );
    expect(await read(sc)).not.toContain('hunter22');
  });
});

describe('the server', () => {
  test('listens on loopback, and answers only reads under a loopback name', async () => {
    const { url, server } = await serve(0, (path) =>
      path === '/' ? { type: 'text/plain', body: 'here' } : undefined,
    );
    onTestFinished(() => void server.close());
    async function ask(options: RequestOptions) {
      const [response] = await once(request(url, options).end(), 'response');
      return response.resume();
    }
    const statusFor = async (host: string) => (await ask({ headers: { host } })).statusCode;

    expect(server.address()).toMatchObject({ address: '127.0.0.1' });
    for (const host of ['localhost:8080', '127.0.0.1']) expect(await statusFor(host)).toBe(200);
    for (const host of ['site.example', 'localhost.site.example', 'site.example:80@localhost']) {
      expect(await statusFor(host)).toBe(403);
    }
    expect((await ask({ method: 'POST' })).statusCode).toBe(405);
    expect((await ask({ path: '/other' })).statusCode).toBe(404);
    const policy = (await ask({})).headers['content-security-policy'];
    expect(policy).toMatch(/^default-src 'none'; script-src 'self'; style-src 'self';/);
  });

  test('takes another port if its own is in use, and closes at stop', async () => {
    const first = contextWithPage('local');
    const { port } = new URL(first.uiWebUrl!);
    const second = contextWithPage('local', port);
    expect(Number(new URL(second.uiWebUrl!).port)).toBeGreaterThan(Number(port));
    await shows(second).toContain('No jobs yet');
    await Promise.all([first.stop(), second.stop()]);
    await expect(read(second)).rejects.toThrow('fetch failed');
  });

  test('is off unless asked for, and refuses a bad port', async () => {
    await using sc = new SparkContext('local');
    expect(sc.uiWebUrl).toBeNull();
    expect(() => contextWithPage('local', '70000')).toThrow('a port from 0 to 65535');
  });

  test('does not keep a program alive', async () => {
    const program = `
      const { SparkSession } = require('firesteel');
      const settings = { 'spark.ui.enabled': true, 'spark.ui.port': 0 };
      const { uiWebUrl } = SparkSession.builder.config(settings).getOrCreate().sparkContext;
      fetch(uiWebUrl).then(({ status }) => console.log(String(status)));`;
    const { stdout } = await promisify(execFile)(process.execPath, ['-e', program]);
    expect(stdout).toBe('200\n');
  });
});

test('toSVG draws stages, shuffles and caches, with names as text', async () => {
  await using sc = new SparkContext(testMaster());
  const pairs = sc.range(10).map((n) => [n, n]);
  const picture = await pairs.setName('<a&b>').cache().groupByKey().toSVG();
  expect(picture).toMatch(/^<svg xmlns=.*<\/svg>\n$/s);
  expect(picture.match(/Stage \d/g)).toEqual(['Stage 0', 'Stage 1']);
  expect(picture).toMatch(/class="link shuffle".*class="rdd cached".*&#60;a&#38;b&#62;: map/s);
});
