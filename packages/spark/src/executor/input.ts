import { readSync } from 'node:fs';
import { BlockJoiner, parseRow, Target, type Row } from '../rows';
import type { Spool, Spooled } from '../spool';

const STANDARD_INPUT = 0;
const NEWLINE = 10;
const READ_BYTES = 64 * 1024;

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
  private readonly blocks = new Map<string, { writer: number; block: Spooled }[]>();

  constructor(private readonly spool: Spool) {}

  /** Takes in the blocks, and gives the row that ends them. */
  receive(): Row {
    const joiner = new BlockJoiner();
    for (const row of readRows()) {
      if (row.target === Target.Start) return row;
      const block = joiner.add(row.data);
      if (!block) continue;
      const key = `${row.target},${row.partition}`;
      if (!this.blocks.has(key)) this.blocks.set(key, []);
      this.blocks.get(key)!.push({ writer: row.writer, block: this.spool.put(block) });
    }
    throw new Error("The task's input was cut short.");
  }

  read(
    target: number,
    partition: number,
    writers: { start: number; end: number },
  ): Iterable<Uint8Array> {
    const all = this.blocks.get(`${target},${partition}`) ?? [];
    const wanted = all.filter(({ writer }) => writer >= writers.start && writer < writers.end);
    return this.spool.read(wanted.map(({ block }) => block));
  }

  /** Spark fails a task whose process leaves any of its input unread. */
  discardPadding(): void {
    const buffer = Buffer.allocUnsafe(READ_BYTES);
    while (readSync(STANDARD_INPUT, buffer) > 0);
  }
}
