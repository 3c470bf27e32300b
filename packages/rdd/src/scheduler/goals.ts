import { portable } from '@firesteel/closure';
import type { FinishedTask } from '../backend/backend';
import type { Cache, Lineage, Shuffle } from '../lineage/lineage';
import { indexes } from '../lineage/primitives';
import { filterCursor } from '../task/cursor';
import type { Operator, Output } from '../task/program';
import { History } from './history';
import type { StageBuilder, TaskDraft } from './stage-builder';

/** What a stage is run for. The scheduler submits tasks until no partition is missing. */
export interface Goal {
  readonly kind: 'result' | 'shuffle' | 'cache';
  readonly lineage: Lineage;
  readonly history: History;
  missing(): number[];
  output(builder: StageBuilder, task: TaskDraft): Output;
  /** Takes what a partition's task has emitted. */
  accept?(partition: number, result: FinishedTask): void;
  /** Forgets every partition that it has. A cache needs none: it is emptied whoever fills it. */
  startOver?(): void;
}

export function missingWriters({ parent, blocks }: Shuffle): number[] {
  return indexes(parent.plan.partitionCount).filter((writer) => !blocks?.has(writer));
}

export function shuffleGoal(shuffle: Shuffle): Goal {
  const lineage = shuffle.parent;
  const { backend, scheduler } = lineage.driver;
  if (!shuffle.blocks) shuffle.history = new History();
  let blocks = (shuffle.blocks ??= backend.createBlocks('memory', 'shuffle'));
  return {
    kind: 'shuffle',
    lineage,
    history: shuffle.history!,
    // A shuffle that is freed meanwhile is no longer this goal's to write.
    missing: () => (shuffle.blocks === blocks ? missingWriters(shuffle) : []),
    output: (builder, task) => builder.shuffleOutput(task, shuffle, blocks),
    startOver() {
      if (shuffle.blocks !== blocks) return;
      scheduler.release(blocks);
      shuffle.blocks = blocks = backend.createBlocks('memory', 'shuffle');
    },
  };
}

const discardRecords = portable(
  'rdd.discardRecords',
  (): Operator =>
    ([input]) =>
      filterCursor(input, () => false),
);

/**
 * Partitions of a cache, in tasks of their own. Lost ones need that: a later task that computed them
 * on its way could not tell their additions to accumulators, which count already, from its own.
 */
export function cacheGoal(lineage: Lineage, cache: Cache, partitions: readonly number[]): Goal {
  const discard = discardRecords();
  return {
    kind: 'cache',
    lineage,
    history: cache.history,
    missing: () =>
      lineage.cache === cache ? partitions.filter((partition) => !cache.blocks.has(partition)) : [],
    output(builder, task) {
      builder.addOperator(task, discard);
      return builder.resultOutput(lineage);
    },
  };
}
