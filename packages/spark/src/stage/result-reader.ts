import type { Table } from 'apache-arrow';
import { SparkError } from '@firesteel/base';
import { deserializeRecords } from '@firesteel/closure';
import { BlockJoiner, Target, type Ending } from '../rows';
import type { Spool, Spooled } from '../spool';

export interface EndedTask extends Ending {
  readonly blocks: Iterable<Uint8Array>;
  readonly resultBytes: number;
}

export function cutShort(): SparkError {
  return new SparkError(
    'TASK_OUTPUT_INCOMPLETE',
    "Spark finished a stage, but a task's output is cut short, so none of it was used. Look for the cause in the executors' logs.",
  );
}

/** Gathers the rows that tasks wrote for the driver. One task's rows come together, in order. */
export class ResultReader {
  private readonly joiner = new BlockJoiner();
  private current?: { task: number; blocks: Spooled[]; ending?: Ending };

  constructor(
    private readonly spool: Spool,
    private readonly onEnded: (task: number, ended: EndedTask) => void,
  ) {}

  read(rows: Table): void {
    const [targets, writers, data] = ['target', 'writer', 'data'].map((name) =>
      rows.getChild(name)!,
    );
    for (let index = 0; index < rows.numRows; index++) {
      const bytes: Uint8Array | null = data.get(index);
      if (!bytes) throw cutShort();
      const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
      this.add(targets.get(index), writers.get(index), text);
    }
  }

  private add(target: Target, task: number, data: string): void {
    const current = (this.current ??= { task, blocks: [] });
    if (current.task !== task) throw cutShort();
    const block = this.joiner.add(data);
    if (!block) return;
    if (target === Target.Result) current.blocks.push(this.spool.put(block));
    else if (target === Target.Ending) [current.ending] = deserializeRecords<Ending>(block);
    else {
      const { ending, blocks } = current;
      if (ending?.resultBlocks !== blocks.length) throw cutShort();
      this.current = undefined;
      const resultBytes = blocks.reduce((sum, { length }) => sum + length, 0);
      this.onEnded(task, { ...ending, blocks: this.spool.read(blocks), resultBytes });
    }
  }
}
