/* eslint-disable @typescript-eslint/explicit-function-return-type -- plain JavaScript */
// One contestant's run: node jobs.mjs firesteel|loop JOB FILE THREADS RUNS
// Prints the seconds of each run and the answer, as jobs.py does. Plain JavaScript, so that no
// loader is timed.
import { createReadStream } from 'node:fs';

const [contestant, job, path, threads, runs] = process.argv.slice(2);

/** Reads large blocks and splits them, which is a good deal faster than `readline`. */
async function forEachLine(visit) {
  let unfinished = '';
  for await (const text of createReadStream(path, { encoding: 'utf8', highWaterMark: 2 ** 18 })) {
    const lines = (unfinished + text).split('\n');
    unfinished = lines.pop();
    for (const line of lines) visit(line);
  }
  if (unfinished !== '') visit(unfinished);
}

const loops = {
  async wordCount() {
    const counts = new Map();
    await forEachLine((line) => {
      for (const word of line.split(' ')) counts.set(word, (counts.get(word) ?? 0) + 1);
    });
    return [...counts];
  },
  async meanByKey() {
    const totals = new Map();
    await forEachLine((line) => {
      const fields = line.split(',');
      let total = totals.get(fields[0]);
      if (!total) totals.set(fields[0], (total = { sum: 0, count: 0 }));
      total.sum += Number(fields[2]);
      total.count++;
    });
    return [...totals].map(([station, { sum, count }]) => [station, sum / count]);
  },
};

const pipelines = {
  wordCount: (sc) =>
    sc
      .textFile(path)
      .flatMap((line) => line.split(' '))
      .map((word) => [word, 1])
      .reduceByKey((a, b) => a + b)
      .collect(),
  meanByKey: (sc) =>
    sc
      .textFile(path)
      .map((line) => line.split(','))
      .map((fields) => [fields[0], [Number(fields[2]), 1]])
      .reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]])
      .mapValues((total) => total[0] / total[1])
      .collect(),
};

async function prepare() {
  if (contestant === 'loop') return loops[job];
  const { SparkContext } = await import('../../../../dist/index.mjs');
  const sc = new SparkContext(`local[${threads}]`);
  return () => pipelines[job](sc);
}

const run = await prepare();
const seconds = [];
let answer;
while (seconds.length < Number(runs)) {
  const start = performance.now();
  answer = await run();
  seconds.push((performance.now() - start) / 1000);
}
console.log(JSON.stringify({ seconds, answer }));
