import { defineSetting, parsePositiveInteger, SparkError } from '@firesteel/base';
import type { Read } from '../backend/backend';
import type { Lineage } from '../lineage/lineage';
import type { TaskDraft } from './stage-builder';

export const MAX_ATTEMPTS = defineSetting({
  key: 'spark.stage.maxConsecutiveAttempts',
  description: 'How many times a task may find the same stored data lost before its job fails.',
  fallback: '10',
  parse: parsePositiveInteger,
});

/** Names the first blocks that are gone. If none is, the task has lost files of its own. */
function firstLoss(reads: readonly Read[]): string {
  for (const [read, { blocks, writers }] of reads.entries()) {
    for (let writer = writers.start; writer < writers.end; writer++) {
      if (!blocks.has(writer)) return `writer ${writer} of read ${read}`;
    }
  }
  return 'spill';
}

/**
 * Ends a job on a disk that keeps nothing. Only the same loss counts as a repeat: a task that reads
 * a hundred damaged files may find them one at a time.
 */
export class LossCounter {
  private readonly counts = new Map<string, number>();

  constructor(private readonly lineage: Lineage) {}

  /** Throws if the task has met this loss too often. */
  count({ partition, reads }: TaskDraft, reason: string | undefined): void {
    const { driver, label, id } = this.lineage;
    const loss = `${partition}: ${firstLoss(reads)}`;
    const count = (this.counts.get(loss) ?? 0) + 1;
    this.counts.set(loss, count);
    if (count < driver.settings.get(MAX_ATTEMPTS)) return;
    throw new SparkError(
      'SCRATCH_DATA_LOST',
      `${reason ? `${reason} ` : ''}Partition ${partition} of ${label} [${id}] found its scratch files gone or damaged ${count} times (\`${MAX_ATTEMPTS.key}\`). Set \`spark.local.dir\` to a folder on a sound disk that nothing else cleans.`,
    );
  }
}
