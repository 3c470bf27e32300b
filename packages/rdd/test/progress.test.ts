import { Settings } from '@firesteel/base';
import { SparkConf, SparkContext } from 'firesteel';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { ProgressBar } from '../src/progress/bar';
import { showProgress } from '../src/progress/console';
import { failureOf } from './support';

describe('events', () => {
  const sc = new SparkContext(new SparkConf().setMaster('local').set('spark.log.level', 'OFF'));
  afterAll(() => sc.stop());

  async function eventsOf(action) {
    const events = [];
    const stop = sc.addListener((event) => events.push(event));
    await action().finally(stop);
    return events;
  }

  test('describe a job, its stages and their tasks', async () => {
    const pairs = sc.range(0, 10, 1, 2).keyBy((n) => n % 2);
    const spread = pairs.setName('pairs').cache().partitionBy(1);
    const events = await eventsOf(() => spread.collect());
    const task = ['taskStart', 'taskEnd'];
    expect(events.map(({ type }) => type)).toEqual([
      ...['jobStart', 'stageStart', ...task, ...task, 'stageEnd'],
      ...['stageStart', ...task, 'stageEnd', 'jobEnd'],
    ]);
    expect(events[0].name).toBe('collect');
    expect(events[0].callSite).toContain('progress.test.ts');
    const [map, result] = events.filter(({ type }) => type === 'stageStart');
    expect(map).toMatchObject({ output: 'shuffle', taskCount: 2 });
    expect(map.rdds[0]).toMatchObject({ id: pairs.id(), name: 'pairs', isPersisted: true });
    expect(result.rdds.at(-1).parents).toEqual([{ id: pairs.id(), isShuffled: true }]);
    expect(events.at(-3).metrics).toMatchObject({ rowsRead: 10, rowsWritten: 10 });
    expect(JSON.parse(JSON.stringify(events))).toEqual(events);
  });

  test('show an action as one job, though it samples before it sorts', async () => {
    const events = await eventsOf(() => sc.range(0, 9, 1, 2).sortBy(String, true, 2).collect());
    expect(new Set(events.map(({ jobId }) => jobId)).size).toBe(1);
    expect(events.filter(({ type }) => type === 'stageStart').length).toBeGreaterThan(2);
  });

  test('carry a failure from the task up to the job', async () => {
    const events = await eventsOf(() => failureOf(sc.range(1).foreach(() => JSON.parse(''))));
    for (const event of events.slice(-3)) {
      expect(event).toMatchObject({ status: 'failed', error: expect.stringContaining('JSON') });
    }
  });

  test('go on after a listener throws, and so does the job', async () => {
    const stop = sc.addListener(() => JSON.parse(''));
    const events = await eventsOf(() => sc.range(1).count()).finally(stop);
    expect(events.at(-1)).toMatchObject({ type: 'jobEnd', status: 'succeeded' });
  });
});

describe('the bar', () => {
  const ids = { time: 0, jobId: 0, stageId: 3 };
  const events = [
    { ...ids, type: 'jobStart' },
    { ...ids, type: 'stageStart', name: 'scan \x1b[2J', taskCount: 10 },
    ...[0, 1, 2].map((partition) => ({ ...ids, type: 'taskStart', partition })),
    ...[0, 1].map((partition) => {
      const metrics = { rowsRead: 3e6 };
      return { ...ids, type: 'taskEnd', partition, status: 'succeeded', metrics };
    }),
  ];

  test.each([
    [999, 80, undefined],
    [4000, 55, 'Stage 3 [==-       ] 2/10 tasks, 1.5M rows/s, 16 s left'],
    [4000, 54, 'Stage 3 2/10 tasks, 1.5M rows/s, 16 s left  scan ?[2J'],
  ])('after %i ms, in %i columns', (now, width, expected) => {
    const bar = new ProgressBar();
    events.forEach((event) => bar.update(event));
    expect(bar.line(now, width)).toBe(expected);
  });

  afterEach(() => {
    vi.useRealTimers();
    vi.unstubAllGlobals();
  });

  function runOn(isTTY, settings = new Settings()) {
    const screen = [];
    const stream = () => ({ isTTY, write: (text) => screen.push(text) });
    const [stdout, stderr] = [stream(), stream()];
    const { write } = stdout;
    vi.stubGlobal('process', { env: {}, stdout, stderr, on() {}, off() {} });
    vi.useFakeTimers({ now: 0 });
    let emit = () => {};
    showProgress({ subscribe: (listener) => (emit = listener) }, settings);
    events.forEach((event) => emit(event));
    vi.advanceTimersByTime(1000);
    stdout.write('a line\n');
    vi.advanceTimersByTime(200);
    for (const type of ['stageEnd', 'jobEnd']) emit({ ...ids, type });
    expect(stdout.write).toBe(write);
    return screen.map((text) => text.replace('\r\x1b[K', '<').slice(0, 8));
  }

  test("makes way for the program's output, and is erased at the end", () => {
    expect(runOn(true)).toEqual(['<Stage 3', '<', 'a line\n', '<Stage 3', '<']);
  });

  test('is not drawn off a terminal, or when it is switched off', () => {
    expect(runOn(false)).toEqual(['a line\n']);
    const off = new Settings().with('spark.ui.showConsoleProgress', false);
    expect(runOn(true, off)).toEqual(['a line\n']);
  });
});
