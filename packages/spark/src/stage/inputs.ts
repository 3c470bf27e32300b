import type { Read, Task } from '@firesteel/rdd';
import { sizeOf } from '../partition-sizes';
import { ClusterBlocks, type Portion } from './block-sets';
import type { KeptOutput } from './kept-output';

/** Rows of one block set, in one stage's output, that some tasks need. */
export interface Feed {
  readonly blocks: ClusterBlocks;
  readonly portion: Portion;
  /** For each partition, the tasks that read it. */
  readonly readers: Map<number, Set<number>>;
}

/** How a stage's tasks get what executors hold. */
export interface Inputs {
  readonly feeds: readonly Feed[];
  readonly bytes: number;
  /**
   * Set if each task needs only the rows of one task of one earlier stage, as when it reads a cached
   * partition. It then runs where those are, with no shuffle. The map is from that task to this.
   */
  readonly inPlace?: { readonly output: KeptOutput; readonly successors: Map<number, number> };
}

type ClusterRead = Read & { readonly blocks: ClusterBlocks };

function clusterReads({ reads }: Task): ClusterRead[] {
  return reads.filter((read): read is ClusterRead => read.blocks instanceof ClusterBlocks);
}

function findInPlace(tasks: readonly Task[]): Inputs['inPlace'] {
  const successors = new Map<number, number>();
  let output: KeptOutput | undefined;
  for (const [index, task] of tasks.entries()) {
    const sources = clusterReads(task).map((read) => read.blocks.soleSource(read));
    const [first] = sources;
    if (!first || successors.has(first.task)) return undefined;
    output ??= first.portion.output;
    const isElsewhere = (source: typeof first | undefined): boolean =>
      source?.portion.output !== output || source?.task !== first.task;
    if (sources.some(isElsewhere)) return undefined;
    successors.set(first.task, index);
  }
  return output && { output, successors };
}

export function findInputs(tasks: readonly Task[]): Inputs {
  const feeds = new Map<Portion, Feed>();
  let bytes = 0;
  for (const [index, task] of tasks.entries()) {
    for (const { blocks, partition } of clusterReads(task)) {
      for (const portion of blocks.portionsOf(partition)) {
        if (!feeds.has(portion)) feeds.set(portion, { blocks, portion, readers: new Map() });
        const { readers } = feeds.get(portion)!;
        readers.set(partition, (readers.get(partition) ?? new Set<number>()).add(index));
        bytes += sizeOf(portion.sizes, partition);
      }
    }
  }
  return {
    feeds: [...feeds.values()],
    bytes,
    inPlace: feeds.size > 0 ? findInPlace(tasks) : undefined,
  };
}

/** Whether all that the tasks read still exists. Another job may have found some of it lost. */
export function areInputsPresent(tasks: readonly Task[]): boolean {
  const checked = new Set<string>();
  return tasks.flatMap(clusterReads).every(({ blocks, writers: { start, end } }) => {
    const key = `${blocks.id},${start},${end}`;
    if (checked.has(key)) return true;
    checked.add(key);
    for (let writer = start; writer < end; writer++) if (!blocks.has(writer)) return false;
    return true;
  });
}
