import { REDACTED, redactText, Settings } from '@firesteel/base';
import type { PageUpdate, StageRDD } from '@firesteel/rdd';
import { describe, expect, test } from 'vitest';
import { History, HISTORY_LIMITS } from '../../src/ui/history';
import { JOB_LIMITS } from '../../src/ui/job-record';
import { drawLineage } from '../../src/ui/lineage/picture';
import { markup } from '../../src/ui/markup';
import { redacted, secretsIn, shownSettings } from '../../src/ui/redaction';
import { siteOf } from '../../src/ui/site';
import { axisOf } from '../../src/ui/views/lanes';

const metrics = { rowsRead: 10, rowsWritten: 1, bytesRead: 0, bytesWritten: 8, bytesSpilled: 2 };

function rdd(id: number, parents: StageRDD['parents'] = []): StageRDD {
  return { id, label: 'map', partitionCount: 2, isPersisted: false, parents };
}

/** A job of one stage, whose tasks take these times on two workers. */
function* job(jobId: number, durations: number[] = [1]): Generator<PageUpdate> {
  const stage = { jobId, stageId: jobId };
  const about = { name: 'map [0]', output: 'shuffle', taskCount: durations.length } as const;
  yield { type: 'jobStart', time: 0, jobId, name: 'count' };
  yield { type: 'stageStart', time: 0, ...stage, ...about, rdds: [rdd(0)] };
  const clocks = [0, 0];
  for (const [partition, duration] of durations.entries()) {
    const [task, worker] = [{ ...stage, partition, attempt: 0 }, partition % 2];
    yield { type: 'taskStart', time: clocks[worker], ...task };
    const time = (clocks[worker] += duration);
    yield { type: 'taskEnd', time, ...task, status: 'succeeded', metrics };
  }
  const ending = { time: Math.max(...clocks), status: 'succeeded' } as const;
  yield { type: 'stageEnd', ...stage, ...ending };
  yield { type: 'jobEnd', jobId, ...ending };
}

function historyOf(...jobs: Iterable<PageUpdate>[]) {
  const history = new History();
  for (const updates of jobs) for (const update of updates) history.update(update);
  return history;
}

function pageOf(updates: Iterable<PageUpdate>) {
  return siteOf(historyOf(updates), [])('/')!.body.replace(/\s+/g, ' ');
}

describe('the history', () => {
  test('forgets the oldest jobs, but none that is running', () => {
    const [start] = job(0);
    const others = Array.from({ length: HISTORY_LIMITS.jobs + 5 }, (_, i) => job(i + 1));
    const history = historyOf([start], ...others);
    expect(history.jobs.size).toBe(HISTORY_LIMITS.jobs);
    expect([...history.jobs.keys()].slice(0, 2)).toEqual([0, 7]);
    expect(siteOf(history, [])('/jobs/1')).toMatchObject({ status: 404 });
  });

  test('keeps only so many tasks of a job, and counts them all', () => {
    const count = JOB_LIMITS.spans + 10;
    const record = historyOf(job(0, Array(count).fill(1))).jobs.get(0)!;
    expect(record.stages[0].spans).toHaveLength(JOB_LIMITS.spans);
    expect(record.isAbridged).toBe(true);
    expect(record.totals).toMatchObject({
      succeeded: count,
      rowsRead: 10 * count,
      bytesShuffled: 8 * count,
      bytesSpilled: 2 * count,
    });
  });

  test('takes tasks whose start a backend does not report', () => {
    const page = pageOf([...job(0, [5, 5])].filter(({ type }) => type !== 'taskStart'));
    expect(page).toContain('<dt>Tasks</dt><dd>2</dd>');
    expect(page).not.toContain('NaN');
  });
});

describe('the timeline', () => {
  test('marks a straggler, and nothing in an even stage', () => {
    const skewed = pageOf(job(0, [100, 100, 1000, 100]));
    expect(skewed).toContain('Partition 2 took 10&times; the median, with 25% of the rows');
    expect(skewed.match(/class="straggler" x="[\d.]+%"/g)).toHaveLength(1);
    expect(pageOf(job(0, [100, 120, 150, 100]))).not.toContain('<rect class="straggler"');
  });

  test('joins tasks too short to see, but not a straggler among them', () => {
    const page = pageOf(job(0, Array(10_000).fill(10).with(5000, 300)));
    expect(page.match(/<rect/g)!.length).toBeLessThan(400);
    expect(page).toContain('<title>Partition 5000: 300 ms, 10 rows</title>');
  });

  test.each([
    [0, [0, 1, 2]],
    [700, [0, 200, 400, 600]],
    [1600, [0, 500, 1000, 1500]],
  ])('has round ticks for %d ms', (duration, ticks) => {
    expect(axisOf(0, duration).ticks).toEqual(ticks);
  });
});

test('a picture of a long lineage leaves out its start, and says so', () => {
  const chain = Array.from({ length: 1000 }, (_, id) =>
    rdd(id, id > 0 ? [{ id: id - 1, isShuffled: false }] : []),
  );
  const picture = drawLineage([chain.reverse()]);
  expect(picture).toContain('[999]');
  expect(picture).toContain('750 earlier RDDs left out');
});

test('markup takes every value as text', () => {
  const text = `<a b="c" d='e'>&\x1b\ud800`;
  const escaped = '&#60;a b=&#34;c&#34; d=&#39;e&#39;&#62;&#38;\ufffd\ufffd';
  expect(markup`<p title="${text}">${[text, markup`<br>`, false, 1.234]}</p>`.source).toBe(
    `<p title="${escaped}">${escaped}<br>1.23</p>`,
  );
});

describe('secrets', () => {
  test.each([
    'jdbc:postgresql://ann:hunter22@db/shop',
    'jdbc:mysql://db/shop?user=ann&password=hunter22',
    'jdbc:oracle:thin:ann/hunter22@db',
    'sc://host:15002/;token=hunter22',
    'https://files.example/a.csv?x=hunter22',
    'Authorization: Bearer hunter22',
    `{ user: 'ann', password: 'a hunter22' }`,
    '{"apiKey":"hunter22"}',
    'host=db password=hunter22',
    `Filter (api_token#12 = 'hunter22')`,
    `Filter (secret#1 IN ('a', 'hunter22'))`,
    `Project [aes_decrypt(cast(card#3 AS binary), 'hunter22') AS plain#4]`,
  ])('are taken out of %s', (text) => {
    expect(redactText(text)).not.toContain('hunter22');
  });

  test('are not seen in ordinary text', () => {
    const text = `Join inner on (token#1 = word#2) at file:///data/tokens.csv, in job.ts:3:14`;
    expect(redactText(text)).toBe(text);
  });

  test('are not let out by the cut of a long text', () => {
    const error = `${'word '.repeat(796)}mysql://ann:hunter22@db`;
    expect(redacted({ error }).error).toBe(`${'word '.repeat(796)}…`);
  });

  test('of the settings are hidden there, and wherever they turn up', () => {
    const settings = new Settings([
      ['spark.master', 'sc://host:1/;token=first-one'],
      ['spark.hadoop.fs.s3a.secret.key', 'second-one'],
      ['mine', 'third-one'],
      ['spark.ui.port', '0'],
    ]);
    const values = shownSettings(settings).map(([, value]) => value);
    expect(values).toEqual(['sc://host:1', REDACTED, REDACTED, '0']);
    expect(redacted({ error: 'first-one, second-one' }, secretsIn(settings))).toEqual({
      error: `${REDACTED}, ${REDACTED}`,
    });
  });
});
