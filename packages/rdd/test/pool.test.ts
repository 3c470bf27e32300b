import { setImmediate } from 'node:timers/promises';
import { Settings } from '@firesteel/base';
import { expect, test, vi } from 'vitest';
import { parseLocalMaster } from '../src/backend/local/master';
import { WorkerPool } from '../src/backend/local/pool';

test('a free worker goes to the job that holds the fewest', async () => {
  const pool = new WorkerPool(() => ({ isAlive: true }), 4);
  const running = [];
  function submit(job, count) {
    for (let task = 0; task < count; task++) {
      // A signal for each task, as a stream has, must earn no more turns.
      const { signal } = new AbortController();
      void pool.withWorker({ job, signal }, () => new Promise((end) => running.push({ job, end })));
    }
  }
  async function endOneOf(job) {
    await setImmediate();
    const place = running.findIndex((task) => task.job === job);
    running.splice(place, 1)[0].end();
    await vi.waitUntil(() => running.length === 4, { interval: 1, timeout: 60_000 });
    return running.map((task) => task.job).sort();
  }

  submit(1, 100);
  submit(2, 100);
  expect(await endOneOf(1)).toEqual([1, 1, 1, 2]);
  expect(await endOneOf(1)).toEqual([1, 1, 2, 2]);
  // Short tasks do not lose their share to long ones.
  for (let turn = 0; turn < 3; turn++) expect(await endOneOf(2)).toEqual([1, 1, 2, 2]);
});

test.each([
  ['local', { kind: 'threads', workers: 1 }],
  ['local[3, 5]', { kind: 'threads', workers: 3, maxFailures: 5 }],
  ['local-cluster[3]', { kind: 'processes', workers: 3 }],
  ['local-cluster[2, 2, 1024]', { kind: 'processes', workers: 4, oldMegabytes: 512 }],
  ['local-cluster', undefined],
  ['local-cluster[0]', undefined],
  ['local-cluster[2, 4]', undefined],
  ['local[1, 2, 3]', undefined],
])('the master %s', (url, expected) => {
  expect(parseLocalMaster(url, new Settings())).toEqual(expected);
});
