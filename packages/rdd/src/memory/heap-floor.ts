import { setFlagsFromString } from 'node:v8';
import type { Worker } from 'node:worker_threads';

/**
 * V8 starts a full collection once the heap and new buffers have outgrown the live data by a tenth
 * or so. A scan keeps little alive and makes buffers at a great rate, so that would be every few
 * megabytes. A floor under that limit saves up to a fifth of a query's time.
 */

const FLAG = '--initial-old-space-size';

let starting = 0;

export function heapFloorFlag(megabytes: number): string {
  return `${FLAG}=${megabytes}`;
}

function isSetByUser(): boolean {
  return process.execArgv.some((argument) => argument.replaceAll('_', '-').startsWith(FLAG));
}

/**
 * A thread has no option for the floor, only a flag of the whole process. V8 reads it just when it
 * makes a heap, so it is set only until the thread is online, and no existing heap is affected.
 */
export function startWithHeapFloor(megabytes: number | undefined, start: () => Worker): Worker {
  if (megabytes === undefined || isSetByUser()) return start();
  let isStarting = true;
  function started(): void {
    if (isStarting && --starting === 0) setFlagsFromString(heapFloorFlag(0));
    isStarting = false;
  }
  starting++;
  setFlagsFromString(heapFloorFlag(megabytes));
  try {
    return start().once('online', started).once('exit', started);
  } catch (error) {
    started();
    throw error;
  }
}
