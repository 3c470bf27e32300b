import { seededHash } from '../keys/identity';
import { asPair, type Pair } from '../operators/calls';
import type { TaskContext } from '../task/context';
import { flatten, forEach, fromPromise, type Cursor } from '../task/cursor';
import { Spool } from './spool';
import type { MemoryClaim } from './task-memory';

/**
 * Work by key on more keys than fit in memory. When the table is full, what it holds and all later
 * pairs are dealt to buckets on disk by their keys' hashes, and each bucket is then treated alike.
 * A key's values are still met one by one in their order, so no result depends on the budget.
 */

/** Pairs come in numbered streams, such as the sides of a join. Lower streams are read first. */
export interface KeyedTable {
  readonly keyCount: number;
  /** An estimate of the heap that it takes. */
  readonly bytes: number;
  add(stream: number, pair: Pair): void;
  /** Gives pairs from which `add` would rebuild the table. */
  evict(put: (stream: number, pair: Pair) => void): void;
  /** Called when it is full but has a single key. It must shrink, or carry on, or throw. */
  outgrow(): void;
  results(): Iterable<unknown>;
}

const BUCKET_BITS = 5;
/** Keys whose hashes are equal under this many seeds stay together. */
const DEEPEST = 12;
/** The allowance changes only as other operators take memory, so it is not asked for every pair. */
const RECHECK_SHARE = 1 / 16;

class Buckets {
  /** By bucket, then by stream. */
  private readonly spools: Spool<Pair>[][] = [];
  private readonly hotHash: number;

  /** The key that filled the table is likely a frequent one, and gets a bucket to itself. */
  constructor(
    private readonly context: TaskContext,
    private readonly seed: number,
    hotKey: unknown,
  ) {
    this.hotHash = seededHash(hotKey, seed);
  }

  put(stream: number, pair: Pair): void {
    const hash = seededHash(pair[0], this.seed);
    const bucket = hash === this.hotHash ? 1 << BUCKET_BITS : hash >>> (32 - BUCKET_BITS);
    ((this.spools[bucket] ??= [])[stream] ??= new Spool(this.context)).push(pair);
  }

  /** The streams of each bucket that is not empty. */
  close(): (Spool<Pair> | undefined)[][] {
    this.spools.flat().forEach((spool) => spool.flush());
    return this.spools.filter(Boolean);
  }
}

class Gathering {
  private readonly claim: MemoryClaim;
  private table: KeyedTable | undefined;
  private buckets: Buckets | undefined;
  private nextCheck = 0;

  constructor(
    private readonly context: TaskContext,
    private readonly newTable: () => KeyedTable,
    private readonly depth: number,
  ) {
    this.claim = context.memory.claim();
    this.table = newTable();
  }

  adder(stream: number): (record: unknown) => void {
    // Not by `watched`, whose one call site serves every operator, so that V8 inlines none there.
    return (record) => {
      try {
        const pair = asPair(record);
        const { table } = this;
        if (table === undefined) return this.buckets!.put(stream, pair);
        table.add(stream, pair);
        if (table.bytes > this.nextCheck) this.check(table, pair[0]);
      } catch (error) {
        throw this.context.blame(error, record);
      }
    };
  }

  /** The results of each table in turn. A bucket is read only when the one before is used up. */
  *results(): Generator<Iterable<unknown>> {
    if (this.table) {
      this.claim.hold(this.table.bytes);
      yield this.table.results();
      this.table = undefined;
      this.claim.hold(0);
    }
    for (const streams of this.buckets?.close() ?? []) {
      const part = new Gathering(this.context, this.newTable, this.depth + 1);
      for (const [stream, spool] of streams.entries()) {
        const add = part.adder(stream);
        for (const chunk of spool?.drain() ?? []) for (const pair of chunk) add(pair);
      }
      yield* part.results();
    }
  }

  private check(table: KeyedTable, lastKey: unknown): void {
    if (!this.claim.hold(table.bytes)) {
      if (table.keyCount > 1 && this.depth < DEEPEST) return this.spill(table, lastKey);
      table.outgrow();
      this.claim.hold(table.bytes);
    }
    this.nextCheck = table.bytes + this.context.memory.limit * RECHECK_SHARE;
  }

  private spill(table: KeyedTable, lastKey: unknown): void {
    const seed = Math.imul(this.depth + 1, 0x9e3779b1);
    const buckets = (this.buckets = new Buckets(this.context, seed, lastKey));
    table.evict((stream, pair) => buckets.put(stream, pair));
    this.table = undefined;
    this.claim.hold(0);
  }
}

/** Adds each input's pairs to tables, and gives their results. Inputs are streams from `firstStream` on. */
export function gatherByKey(
  context: TaskContext,
  inputs: readonly Cursor[],
  newTable: () => KeyedTable,
  firstStream = 0,
): Cursor {
  const tables = fromPromise(context, async () => {
    const gathering = new Gathering(context, newTable, 0);
    for (const [index, input] of inputs.entries()) {
      await forEach(input, gathering.adder(firstStream + index));
    }
    return gathering.results();
  });
  return flatten(context, tables);
}
