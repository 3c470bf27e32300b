/* eslint-disable @typescript-eslint/no-require-imports -- in the bundle, `require` runs a module on first use */
import { workerData } from 'node:worker_threads';
import { serveTasks } from '@firesteel/rdd';
import { loadOnDemand } from './loading';

/** The entry of a local worker, and of the job page's thread. */
export function runWorker(): void {
  if (workerData?.jobPage) {
    const { runPageThread } = require('./ui/thread') as typeof import('./ui/thread');
    return void runPageThread(workerData.jobPage);
  }
  loadOnDemand();
  serveTasks();
}
