import { openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { BlockJoiner, parseRow, Target, type Row } from '../rows';

const STANDARD_INPUT = 0;
const NEWLINE = 10;
const READ_BYTES = 64 * 1024;
/** A task's input beyond this much waits in a file. */
const HELD_BYTES = 32 * 2 ** 20;

type Held = Uint8Array | { readonly offset: number; readonly length: number };

export function readRange(descriptor: number, offset: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let filled = 0; filled < length;) {
    const count = readSync(descriptor, bytes, filled, length - filled, offset + filled);
    if (count === 0) throw new Error("A file of the task's input was cut short.");
    filled += count;
  }
  return bytes;
}

export function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) written += writeSync(descriptor, bytes, written);
}

function* readRows(): Generator<Row> {
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  let line = '';
  for (let count; (count = readSync(STANDARD_INPUT, buffer)) > 0;) {
    const chunk = buffer.subarray(0, count);
    let start = 0;
    for (let end; (end = chunk.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
      yield parseRow(line + chunk.toString('latin1', start, end));
      line = '';
    }
    line += chunk.toString('latin1', start);
  }
}

/**
 * All that Spark sends a task. It is read to its end before the task starts, so that a task never
 * runs on part of its input, and can take its reads in any order.
 */
export class TaskInput {
  private readonly blocks = new Map<string, { writer: number; held: Held }[]>();
  private heldBytes = 0;
  private spool?: number;
  private spooledBytes = 0;

  constructor(private readonly spoolPath: string) {}

  /** Takes in the blocks, and gives the row that ends them. */
  receive(): Row {
    const joiner = new BlockJoiner();
    for (const row of readRows()) {
      if (row.target === Target.Start) return row;
      const block = joiner.add(row.data);
      if (!block) continue;
      const key = `${row.target},${row.partition}`;
      if (!this.blocks.has(key)) this.blocks.set(key, []);
      this.blocks.get(key)!.push({ writer: row.writer, held: this.hold(block) });
    }
    throw new Error("The task's input was cut short.");
  }

  *read(
    target: number,
    partition: number,
    writers: { start: number; end: number },
  ): Generator<Uint8Array> {
    for (const { writer, held } of this.blocks.get(`${target},${partition}`) ?? []) {
      if (writer < writers.start || writer >= writers.end) continue;
      yield held instanceof Uint8Array ? held : readRange(this.spool!, held.offset, held.length);
    }
  }

  /** Spark fails a task whose process leaves any of its input unread. */
  discardPadding(): void {
    const buffer = Buffer.allocUnsafe(READ_BYTES);
    while (readSync(STANDARD_INPUT, buffer) > 0);
  }

  private hold(block: Uint8Array): Held {
    this.heldBytes += block.length;
    if (this.heldBytes <= HELD_BYTES) return block;
    if (this.spool === undefined) {
      this.spool = openSync(this.spoolPath, 'w+', 0o600);
      // Without a name, it goes with the process, however that ends.
      unlinkSync(this.spoolPath);
    }
    writeFully(this.spool, block);
    const offset = this.spooledBytes;
    this.spooledBytes += block.length;
    return { offset, length: block.length };
  }
}
