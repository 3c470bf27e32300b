import { createReadStream } from 'node:fs';
import { serve } from './serve.mjs';

/** Reads large blocks and splits them, which is a good deal faster than `readline`. */
async function forEachLine(path, visit) {
  let unfinished = '';
  for await (const text of createReadStream(path, { encoding: 'utf8', highWaterMark: 2 ** 18 })) {
    const lines = (unfinished + text).split('\n');
    unfinished = lines.pop();
    for (const line of lines) visit(line);
  }
  if (unfinished !== '') visit(unfinished);
}

const JOBS = {
  async 'word-count'(path) {
    const counts = new Map();
    await forEachLine(path, (line) => {
      for (const word of line.split(' ')) counts.set(word, (counts.get(word) ?? 0) + 1);
    });
    return [...counts];
  },
  async 'mean-by-key'(path) {
    const totals = new Map();
    await forEachLine(path, (line) => {
      const fields = line.split(',');
      let total = totals.get(fields[0]);
      if (!total) totals.set(fields[0], (total = { sum: 0, count: 0 }));
      total.sum += Number(fields[2]);
      total.count++;
    });
    return [...totals].map(([station, { sum, count }]) => [station, sum / count]);
  },
};

await serve(() => ({ job: ({ name, path }) => JOBS[name](path) }));
