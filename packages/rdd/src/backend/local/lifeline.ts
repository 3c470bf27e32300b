import { Worker } from 'node:worker_threads';
import { LIFELINE } from './messages';

/**
 * The lifeline is a pipe from the driver to a worker process. The driver writes the number of each
 * task that it cancels, on a line. However the driver ends, the system closes the pipe, and then the
 * worker kills itself and its process group. A task may block the main thread for ever, so another
 * thread does the watching. It is given as text, so that it need not load the engine.
 */
const WATCHER = `
const { Socket } = require('node:net');
const { createInterface } = require('node:readline');
const { descriptor, cancelled } = require('node:worker_threads').workerData;

function die() {
  process.kill(process.platform === 'win32' ? process.pid : -process.pid, 'SIGKILL');
}

createInterface({ input: new Socket({ fd: descriptor, writable: false }) })
  .on('line', (line) => Atomics.store(cancelled, 0, Number(line)))
  .on('error', die)
  .on('close', die);
`;

/** Gives one element, which holds the number of the last task that was cancelled. */
export function watchLifeline(): Int32Array {
  const cancelled = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { descriptor: LIFELINE, cancelled };
  new Worker(WATCHER, { eval: true, workerData, execArgv: [], env: {} });
  return cancelled;
}
