import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import type { Settings } from '@firesteel/base';
import { MEMORY_LIMIT } from '../settings';

/** How `spark.memory.limit` is divided. All figures are bytes. */

export const MEGABYTE = 2 ** 20;

/** One worker's share. Plain data, so it can be sent to any process. */
export interface WorkerBudget {
  /** What the operators of its one task may hold between them. */
  readonly operators: number;
  /** The most for one value that cannot spill, such as a group. It may exceed `operators`. */
  readonly largestValue: number;
  /** Free buffers that it may keep for reuse. */
  readonly pool: number;
  /** V8's young generation, which is three semi-spaces. */
  readonly nursery: number;
  /** How far V8's old generation may grow before any full collection. Unset: as V8 sees fit. */
  readonly heapFloor?: number;
  /** A limit for V8's old generation, or none to leave V8's own. */
  readonly heap?: number;
}

export interface MemoryBudget {
  readonly limit: number;
  /** Shuffle blocks, caches and broadcasts in shared memory. The rest of them go to disk. */
  readonly storage: number;
  readonly worker: WorkerBudget;
}

const STORAGE_SHARE = 1 / 4;
/** Tasks make short-lived records at a great rate, and V8's default nursery is small for that. */
const LARGEST_NURSERY = 192 * MEGABYTE;
const SMALLEST_NURSERY = 12 * MEGABYTE;
const LARGEST_POOL = 128 * MEGABYTE;
/** Keeps any one table, array or string that an operator builds well within V8's limits. */
const LARGEST_OPERATOR_SHARE = 1024 * MEGABYTE;
const SMALLEST_VALUE_LIMIT = 32 * MEGABYTE;
const HEAP_FLOOR_SHARE = 2 / 3;
const LARGEST_HEAP_FLOOR = 256 * MEGABYTE;
/** A lower floor would save less time than setting it costs. */
const SMALLEST_HEAP_FLOOR = 64 * MEGABYTE;
/** Users' functions need room whatever the budget, since what they hold cannot spill. */
const SMALLEST_HEAP = 1024 * MEGABYTE;
/** With less than this, a worker's own code and buffers outweigh its data. */
const WORTHWHILE_WORKER = 64 * MEGABYTE;

export function clamp(value: number, least: number, most: number): number {
  return Math.floor(Math.max(least, Math.min(most, value)));
}

export function memoryLimit(settings: Settings): number {
  const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return settings.get(MEMORY_LIMIT) ?? Math.floor(machine / 2);
}

/** How many of these cores the budget can keep busy, for a master that leaves the number open. */
export function affordableWorkers(settings: Settings, cores: number): number {
  return clamp(memoryLimit(settings) / WORTHWHILE_WORKER, 1, cores);
}

export function divideBudget(settings: Settings, workerCount: number): MemoryBudget {
  const limit = memoryLimit(settings);
  const storage = Math.floor(limit * STORAGE_SHARE);
  const share = (limit - storage) / workerCount;
  // V8 lets garbage grow to four times the live data under a large limit, and far less under a small.
  const heap = settings.get(MEMORY_LIMIT) && clamp(share, SMALLEST_HEAP, Infinity);
  // `--max-old-space-size` binds every thread, whatever limit the thread was given.
  const heapLimit = Math.min(heap ?? Infinity, getHeapStatistics().heap_size_limit);
  const operators = clamp(share / 2, 1, Math.min(LARGEST_OPERATOR_SHARE, heapLimit / 3));
  const heapFloor = clamp(operators * HEAP_FLOOR_SHARE, 0, LARGEST_HEAP_FLOOR);
  return {
    limit,
    storage,
    worker: {
      operators,
      largestValue: clamp(limit / 2, SMALLEST_VALUE_LIMIT, heapLimit * 0.6),
      pool: clamp(share / 8, 0, LARGEST_POOL),
      nursery: clamp(share / 4, SMALLEST_NURSERY, LARGEST_NURSERY),
      heapFloor: heapFloor < SMALLEST_HEAP_FLOOR ? undefined : heapFloor,
      heap,
    },
  };
}
