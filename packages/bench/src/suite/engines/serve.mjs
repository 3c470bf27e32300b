// The engines' side of protocol.ts. They are plain JavaScript, so that no loader is timed.
import { existsSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

function cell(value) {
  if (value === null || value === undefined) return null;
  if (value instanceof Date) return value.toISOString().slice(0, 10);
  return typeof value === 'number' ? value : String(value);
}

/** On Linux, `maxRSS` starts from that of the parent process. */
function peakResidentBytes() {
  const status = '/proc/self/status';
  if (!existsSync(status)) return process.resourceUsage().maxRSS * 1024;
  return /VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))[1] * 1024;
}

/** A task gives its rows, or a function that gives them once the clock has stopped. */
async function run(engine, task) {
  const start = performance.now();
  let result;
  for (let i = 0; i < (task.repeats ?? 1); i++) result = await engine[task.kind](task);
  const milliseconds = performance.now() - start;
  const peakBytes = peakResidentBytes();
  const rows = typeof result === 'function' ? await result() : (result ?? []);
  return { milliseconds, peakBytes, rows: rows.map((row) => row.map(cell)) };
}

/** `open` takes the set-up, and gives an object with a method for each kind of task. */
export async function serve(open) {
  let engine;
  for await (const line of createInterface(process.stdin)) {
    let reply = {};
    try {
      if (engine) reply = await run(engine, JSON.parse(line));
      else engine = await open(JSON.parse(line));
    } catch (error) {
      reply = { error: error.message };
    }
    console.log(JSON.stringify(reply));
  }
}
