/** Gathers a task's rows by folder, so that it writes one file at a time however many there are. */
import {
  byteSize,
  concatBatches,
  decodeBatches,
  encodeBatches,
  takeBatch,
  type Batch,
  type DataType,
} from '@firesteel/columnar';
import type { TaskContext } from '@firesteel/rdd';

/** Rows are sorted by folder when this many bytes have come. Larger runs make fewer, larger pieces. */
const LARGEST_RUN = 16 * 1024 * 1024;

/** Rows of one folder: an encoded batch, or its index in the spill file. */
type Piece = Uint8Array | number;

/** The rows of each folder, by a counting sort, which keeps their order. */
function* rowsByFolder(numbers: readonly Int32Array[]): Generator<[number, Int32Array]> {
  let folderCount = 0;
  for (const part of numbers)
    for (const folder of part) folderCount = Math.max(folderCount, folder + 1);
  const ends = new Int32Array(folderCount + 1);
  for (const part of numbers) for (let i = 0; i < part.length; i++) ends[part[i] + 1]++;
  for (let folder = 1; folder <= folderCount; folder++) ends[folder] += ends[folder - 1];
  const rows = new Int32Array(ends[folderCount]);
  let row = 0;
  for (const part of numbers) for (let i = 0; i < part.length; i++) rows[ends[part[i]]++] = row++;
  for (let folder = 0, start = 0; folder < folderCount; start = ends[folder++]) {
    if (ends[folder] > start) yield [folder, rows.subarray(start, ends[folder])];
  }
}

export class FolderRows {
  private readonly pieces: Piece[][] = [];
  private run = { batches: [] as Batch[], numbers: [] as Int32Array[], bytes: 0 };
  private heldBytes = 0;
  private readonly claim;
  private spill?: ReturnType<TaskContext['spillFile']>;

  constructor(
    private readonly types: readonly DataType[],
    private readonly task: TaskContext,
  ) {
    this.claim = task.memory.claim();
  }

  /** `numbers` has the number of each row's folder. */
  add(batch: Batch, numbers: Int32Array): void {
    this.run.batches.push(batch);
    this.run.numbers.push(numbers);
    this.run.bytes += byteSize(batch.columns) + numbers.byteLength;
    if (this.run.bytes >= Math.min(LARGEST_RUN, this.claim.allowance / 4)) this.sortRun();
  }

  /** A folder's rows, once. No more may be added after this. */
  *take(folder: number): Generator<Batch> {
    this.sortRun();
    for (const piece of this.pieces[folder].splice(0)) {
      yield* decodeBatches(typeof piece === 'number' ? this.spill!.readAt(piece) : piece);
    }
  }

  private sortRun(): void {
    const { batches, numbers, bytes } = this.run;
    if (batches.length === 0) return;
    this.run = { batches: [], numbers: [], bytes: 0 };
    const whole = concatBatches(this.types, batches);
    for (const [folder, rows] of rowsByFolder(numbers)) {
      const block = encodeBatches([takeBatch(whole, rows)]);
      (this.pieces[folder] ??= []).push(this.keep(block, bytes));
    }
  }

  /** Half of the allowance is left for the run and its copy. */
  private keep(block: Uint8Array, runBytes: number): Piece {
    const needed = this.heldBytes + block.buffer.byteLength;
    if (needed > this.claim.allowance / 2)
      return (this.spill ??= this.task.spillFile()).append(block);
    this.heldBytes = needed;
    this.claim.hold(needed + 2 * runBytes);
    return block;
  }
}
