import { readFileSync } from 'node:fs';
import { SparkSession } from 'firesteel';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchChromium } from './chromium';

const HOSTILE = `"><img src=x onerror="document.title='ran'"><script>document.title='ran'</script>`;

const spark = SparkSession.builder
  .master('local[2]')
  .appName(HOSTILE)
  .config({ 'spark.ui.enabled': true, 'spark.ui.port': 0, 'db.password': 'hunter22' })
  .getOrCreate();
const sc = spark.sparkContext;
const url = sc.uiWebUrl!;

let browser: Browser;
let page: Page;
const requests: string[] = [];
const complaints: string[] = [];

beforeAll(async () => {
  browser = await launchChromium();
  page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  page.on('request', (request) => requests.push(request.url()));
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  await page.goto(url);
});

afterAll(() => Promise.all([browser?.close(), spark.stop()]));

function textOf(selector: string) {
  return expect.poll(async () => (await page.locator(selector).allInnerTexts()).join('\n'), {
    timeout: 20_000,
  });
}

test('follows a job from its start to its end, without a reload', async () => {
  await textOf('main').toContain('No jobs yet');
  const waiting = sc.range(0, 2, 1, 2).mapAsync(async (n) => {
    if (n === 1) await new Promise((done) => setTimeout(done, 100_000));
    return n;
  });
  const ended = waiting.count().catch((error) => error.condition);
  await textOf('#summary').toMatch(/Job 0: count running.*page\.tools\.test\.ts:\d+.*1\/2/s);
  expect(await page.locator('.lanes .running').count()).toBe(1);
  sc.cancelAllJobs();
  expect(await ended).toBe('SPARK_JOB_CANCELLED');
  await textOf('#summary').toContain('cancelled');
});

test("shows a query's plan and lineage, with the user's texts as text", async () => {
  sc.setJobDescription(HOSTILE);
  const query = `SELECT a.id % 5, count(*) FROM range(0, 1000, 1, 2) a JOIN range(100) b USING (id)
    WHERE string(a.id) <> ? GROUP BY 1`;
  await spark.sql(query, [HOSTILE]).collect();
  await textOf('h1').toBe(`Job 1: ${HOSTILE} succeeded`);
  await textOf('.plan tr:has(b:text-is("Join"))').toMatch(/broadcast\s+100\s/);
  await textOf('.plan').toContain('<script>');
  await textOf('.app b').toBe(HOSTILE);
  expect(await page.locator('body script, main img, .jobs img').count()).toBe(0);
  expect(await page.title()).toBe(`${HOSTILE} · Firesteel`);
  for (const kind of ['.link.shuffle', '.link.broadcast', '.rdd.cached']) {
    expect(await page.locator(kind).count()).toBeGreaterThan(0);
  }
});

test('saves the lineage as a well-formed SVG file', async () => {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.click('text=Save as SVG'),
  ]);
  expect(download.suggestedFilename()).toBe('job-1-lineage.svg');
  const stageCount = await page.evaluate(
    (text) => {
      const picture = new DOMParser().parseFromString(text, 'image/svg+xml');
      return picture.querySelector('parsererror') ? -1 : picture.querySelectorAll('.stage').length;
    },
    readFileSync(await download.path(), 'utf8'),
  );
  expect(stageCount).toBe(await page.locator('.stage').count());
});

test('has a dark look, and fits a narrow window', async () => {
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await background()).toBe('rgb(246, 247, 249)');
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await background()).toBe('rgb(15, 19, 26)');
  await page.setViewportSize({ width: 420, height: 800 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(420);
});

test('leads to other jobs and to the settings, which have no secret', async () => {
  await page.click('#job-0');
  await textOf('h1').toContain('Job 0');
  await page.click('text=Settings');
  await textOf('#settings').toContain('db.password');
  expect(await page.content()).not.toContain('hunter22');
});

test('has asked no other server, has broken no policy, and stays when the program stops', async () => {
  expect(requests.filter((address) => !address.startsWith(`${url}/`))).toEqual([]);
  expect(complaints).toEqual([]);
  await spark.stop();
  await textOf('#state').toBe('stopped');
  await textOf('#settings').toContain('db.password');
});
