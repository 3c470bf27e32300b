import type { BlockSet, Task } from '../backend/backend';
import type { Cache, Input, Lineage, Shuffle } from '../lineage/lineage';
import type { CodeIndex, Output, Step } from '../task/program';

/** A task before it is turned into bytes. */
export interface TaskDraft {
  readonly partition: number;
  readonly steps: Step[];
  readonly reads: Task['reads'][number][];
  readonly writes: Task['writes'][number][];
  /** The partitions of persisted RDDs that it will store. */
  readonly caches: { cache: Cache; partition: number }[];
}

/**
 * Walks back from some partitions of an RDD to the nearest stored blocks or sources. The tasks are
 * good only if the walk met nothing that has to happen first.
 */
export class StageBuilder {
  readonly missingShuffles = new Set<Shuffle>();
  readonly missingCheckpoints = new Set<Lineage>();
  /** Other jobs' work on blocks that these tasks need. */
  readonly awaited = new Set<Promise<unknown>>();
  private readonly codeIndexes = new Map<object, CodeIndex>();

  get isReady(): boolean {
    return this.missingShuffles.size + this.missingCheckpoints.size + this.awaited.size === 0;
  }

  /** The operators, routers and codecs that the tasks refer to. */
  get code(): object[] {
    return [...this.codeIndexes.keys()];
  }

  addTask(lineage: Lineage, partition: number): TaskDraft {
    const task: TaskDraft = { partition, steps: [], reads: [], writes: [], caches: [] };
    this.addPartition(task, lineage, partition);
    return task;
  }

  resultOutput(lineage: Lineage): Output {
    return { kind: 'result', codec: this.codecIndex(lineage.plan) };
  }

  shuffleOutput(task: TaskDraft, shuffle: Shuffle, blocks: BlockSet): Output {
    return {
      kind: 'shuffle',
      write: task.writes.push({ blocks, writer: task.partition }) - 1,
      router: this.indexOf(shuffle.router),
      partitionCount: shuffle.partitionCount,
      codec: this.codecIndex(shuffle),
    };
  }

  /** This and the other `add` methods return the place of the step that gives the records. */
  private addPartition(task: TaskDraft, lineage: Lineage, partition: number): number {
    const { cache, plan } = lineage;
    if (lineage.checkpoint?.save) {
      this.missingCheckpoints.add(lineage);
      return -1;
    }
    if (cache?.blocks.has(partition)) return this.addRead(task, lineage, cache.blocks, partition);

    const inputs: number[] = [];
    for (const input of plan.inputs(partition)) {
      inputs.push(
        'parent' in input
          ? this.addPartition(task, input.parent, input.partition)
          : this.addStored(task, lineage, input),
      );
    }
    const input = this.addComputation(task, lineage, partition, inputs);
    if (!cache) return input;

    const writing = cache.writing.get(partition);
    if (writing) this.awaited.add(writing);
    task.caches.push({ cache, partition });
    const write = task.writes.push({ blocks: cache.blocks, writer: partition }) - 1;
    const codec = this.codecIndex(plan);
    return task.steps.push({ kind: 'cache', partition, input, write, codec }) - 1;
  }

  private addComputation(
    { steps }: TaskDraft,
    { plan }: Lineage,
    partition: number,
    inputs: number[],
  ): number {
    if (plan.operator) {
      const [operator, split] = [this.indexOf(plan.operator), plan.split?.(partition)];
      return steps.push({ kind: 'compute', partition, operator, inputs, split }) - 1;
    }
    if (inputs.length === 1) return inputs[0];
    return steps.push({ kind: 'concatenate', partition, inputs }) - 1;
  }

  private addStored(
    task: TaskDraft,
    lineage: Lineage,
    input: Exclude<Input, { parent: Lineage }>,
  ): number {
    if ('blocks' in input) return this.addRead(task, lineage, input.blocks, input.partition);
    const { blocks, writing } = input.shuffle;
    if (blocks) return this.addRead(task, lineage, blocks, input.partition);
    if (writing) this.awaited.add(writing);
    else this.missingShuffles.add(input.shuffle);
    return -1;
  }

  private addRead(task: TaskDraft, { plan }: Lineage, blocks: BlockSet, partition: number): number {
    const read = task.reads.push({ blocks, partition }) - 1;
    return task.steps.push({ kind: 'read', partition, read, codec: this.codecIndex(plan) }) - 1;
  }

  private codecIndex({ codec }: { codec?: object }): CodeIndex | undefined {
    return codec && this.indexOf(codec);
  }

  private indexOf(code: object): CodeIndex {
    if (!this.codeIndexes.has(code)) this.codeIndexes.set(code, this.codeIndexes.size);
    return this.codeIndexes.get(code)!;
  }
}
