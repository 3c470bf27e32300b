import { compareKeys } from '../keys/order';
import { sortOrder } from '../keys/sort-order';
import type { Pair } from '../operators/calls';
import type { TaskContext } from '../task/context';
import { clamp } from './budget';
import { sizeOf } from './size-of';
import { Spool, spoolBlockBytes } from './spool';
import type { MemoryClaim } from './task-memory';

/** The two arrays' elements, and the sort's own words. */
const ENTRY_BYTES = 40;
const CHUNK_LENGTH = 512;
/** About how much larger a block is once it has been decoded. */
const DECODED_GROWTH = 8;
const RECHECK_SHARE = 1 / 16;

/** A sorted run, at one of its pairs. */
class RunReader {
  pair!: Pair;
  private chunk: Pair[] = [];
  private index = 0;

  constructor(
    private readonly chunks: Iterator<Pair[]>,
    readonly number: number,
  ) {}

  get isAtBlockEnd(): boolean {
    return this.index === this.chunk.length;
  }

  advance(): boolean {
    while (this.isAtBlockEnd) {
      const step = this.chunks.next();
      if (step.done) return false;
      [this.chunk, this.index] = [step.value, 0];
    }
    this.pair = this.chunk[this.index++];
    return true;
  }
}

/** Of equal keys, the one from the earlier run comes first. */
function* mergeRuns(runs: readonly Spool<Pair>[], sign: number): Generator<Pair[]> {
  const compare = (a: RunReader, b: RunReader): number =>
    sign * compareKeys(a.pair[0], b.pair[0]) || a.number - b.number;
  // A sorted array is a binary heap.
  const heap = runs
    .map((run, number) => new RunReader(run.drain(), number))
    .filter((reader) => reader.advance())
    .sort(compare);

  function sink(reader: RunReader): void {
    let place = 0;
    for (let child = 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && compare(heap[child + 1], heap[child]) < 0) child++;
      if (compare(reader, heap[child]) < 0) break;
      heap[place] = heap[child];
      place = child;
    }
    heap[place] = reader;
  }

  while (heap.length > 0) {
    const chunk: Pair[] = [];
    // A chunk ends with any run's block, so that it never holds many large records.
    for (let goesOn = true; goesOn && heap.length > 0;) {
      const least = heap[0];
      chunk.push(least.pair);
      goesOn = !least.isAtBlockEnd && chunk.length < CHUNK_LENGTH;
      const next = least.advance() ? least : heap.pop()!;
      if (heap.length > 0) sink(next);
    }
    yield chunk;
  }
}

/** A stable sort of pairs by key, through sorted runs on disk when they do not fit in memory. */
export class ExternalSorter {
  private keys: unknown[] = [];
  private pairs: Pair[] = [];
  private bytes = 0;
  private nextCheck = 0;
  private runs: Spool<Pair>[] = [];
  private readonly claim: MemoryClaim;

  constructor(
    private readonly context: TaskContext,
    private readonly ascending: boolean,
  ) {
    this.claim = context.memory.claim();
  }

  add(pair: Pair): void {
    this.keys.push(pair[0]);
    this.pairs.push(pair);
    this.bytes += ENTRY_BYTES + sizeOf(pair);
    if (this.bytes <= this.nextCheck) return;
    if (!this.claim.hold(this.bytes)) this.spill();
    this.nextCheck = this.bytes + this.context.memory.limit * RECHECK_SHARE;
  }

  /** The pairs in order, a chunk at a time. */
  *sorted(): Generator<Pair[]> {
    if (this.runs.length === 0) {
      this.claim.hold(this.bytes);
      yield this.takeSorted();
    } else {
      this.spill();
      this.mergeUntilFew();
      yield* mergeRuns(this.runs, this.ascending ? 1 : -1);
    }
    this.claim.hold(0);
  }

  private takeSorted(): Pair[] {
    const { keys, pairs } = this;
    [this.keys, this.pairs, this.bytes] = [[], [], 0];
    const order = sortOrder(keys, this.ascending);
    // The keys' array is no longer needed, and has just the right length.
    for (let index = 0; index < order.length; index++) keys[index] = pairs[order[index]];
    return keys as Pair[];
  }

  private spill(): void {
    this.runs.push(Spool.from(this.context, this.takeSorted()));
    this.claim.hold(0);
  }

  /** A merge holds a block of each run. Only neighbours are merged, which keeps the sort stable. */
  private mergeUntilFew(): void {
    const runBytes = spoolBlockBytes(this.context) * DECODED_GROWTH;
    const width = clamp(this.claim.allowance / runBytes, 8, Infinity);
    this.claim.hold(Math.min(width, this.runs.length) * runBytes);
    while (this.runs.length > width) {
      const merged: Spool<Pair>[] = [];
      while (this.runs.length > 0) merged.push(this.mergeToDisk(this.runs.splice(0, width)));
      this.runs = merged;
    }
  }

  private mergeToDisk(runs: Spool<Pair>[]): Spool<Pair> {
    if (runs.length === 1) return runs[0];
    const merged = new Spool<Pair>(this.context);
    for (const chunk of mergeRuns(runs, this.ascending ? 1 : -1)) {
      for (const pair of chunk) merged.push(pair);
    }
    merged.flush();
    return merged;
  }
}
