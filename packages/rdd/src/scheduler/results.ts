import { SparkError } from '@firesteel/base';
import type { FinishedTask } from '../backend/backend';
import type { Lineage } from '../lineage/lineage';
import { checkResultSize, gathersResults, resultLimit } from '../memory/result-size';
import { isBlockLoss } from '../storage/block-file';
import { totalLength } from '../storage/block-set';
import type { Output } from '../task/program';
import type { Goal } from './goals';
import { History } from './history';
import type { Job } from './job';
import { MAX_ATTEMPTS } from './losses';
import type { StageBuilder } from './stage-builder';

function cannotTakeBack(): SparkError {
  return new SparkError(
    'INDETERMINATE_STAGE_RETRY',
    'Lost scratch data came out differently when it was rebuilt, and some results had been handed out already. Run the action again. To rule this out, use only deterministic functions, or `checkpoint()` after those that are not.',
  );
}

/** By history, since all the parts of a stream share one. */
const receivedBytes = new WeakMap<History, number>();

/** The encoded records of some partitions, on their way to the driver. */
export class Results implements Goal {
  readonly kind = 'result';
  readonly history: History;
  private readonly unread = new Map<number, Iterable<Uint8Array>>();
  private readonly limit: number;

  /** `earlier` is the history of results that may have been handed out, as in a stream. */
  constructor(
    readonly lineage: Lineage,
    readonly partitions: readonly number[],
    readonly job: Job,
    private readonly earlier?: History,
  ) {
    this.history = earlier ?? new History();
    const isKept = !earlier || gathersResults(job.action);
    this.limit = isKept ? resultLimit(lineage.driver.settings) : Infinity;
  }

  compute(): Promise<void> {
    return this.lineage.driver.scheduler.run(this, this.job);
  }

  /** Call it after `compute`. Blocks are let go of as they are read. */
  async *read(...partitions: number[]): AsyncGenerator<Uint8Array> {
    for (const partition of partitions) yield* this.readPartition(partition);
  }

  missing(): number[] {
    return [...new Set(this.partitions)].filter((partition) => !this.unread.has(partition));
  }

  output(builder: StageBuilder): Output {
    return builder.resultOutput(this.lineage, this.limit);
  }

  accept(partition: number, { blocks, resultBytes }: FinishedTask): void {
    const size = resultBytes ?? totalLength(blocks as Uint8Array[]);
    const total = (receivedBytes.get(this.history) ?? 0) + size;
    receivedBytes.set(this.history, total);
    checkResultSize(total, this.limit);
    this.unread.set(partition, blocks);
  }

  startOver(): void {
    if (this.earlier) throw cannotTakeBack();
    this.unread.clear();
    receivedBytes.delete(this.history);
  }

  /** A large result waits in a file. If that is lost, its task runs again, and the reading goes on. */
  private async *readPartition(partition: number): AsyncGenerator<Uint8Array> {
    const handedOut: number[] = [];
    for (let attempts = 1; ; attempts++) {
      try {
        let index = 0;
        for (const block of await this.take(partition)) {
          if (index++ >= handedOut.length) {
            handedOut.push(block.length);
            yield block;
          } else if (block.length !== handedOut[index - 1]) throw cannotTakeBack();
        }
        if (index < handedOut.length) throw cannotTakeBack();
        return;
      } catch (error) {
        const isLast = attempts >= this.lineage.driver.settings.get(MAX_ATTEMPTS);
        if (!isBlockLoss(error) || isLast) throw error;
      }
    }
  }

  private async take(partition: number): Promise<Iterable<Uint8Array>> {
    const blocks = this.unread.get(partition);
    this.unread.delete(partition);
    if (blocks) return blocks;
    const again = new Results(this.lineage, [partition], this.job, this.history);
    await again.compute();
    return again.take(partition);
  }
}
