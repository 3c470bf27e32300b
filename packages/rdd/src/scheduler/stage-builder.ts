import { SparkError } from '@firesteel/base';
import type { BlockSet, Read, Task } from '../backend/backend';
import type { Cache, Input, Lineage, Shuffle } from '../lineage/lineage';
import type { CodeIndex, Operator, Output, Step } from '../task/program';
import { missingWriters } from './goals';
import type { Source } from './history';

/** A task before it is turned into bytes. */
export interface TaskDraft {
  readonly partition: number;
  readonly steps: Step[];
  readonly reads: Read[];
  readonly writes: Task['writes'][number][];
  /** The partitions of persisted RDDs that it will store. */
  readonly caches: { cache: Cache; partition: number }[];
  /** The shuffles and caches that it reads or fills, inputs first. */
  readonly sources: Source[];
}

export function oneWriter(writer: number): Read['writers'] {
  return { start: writer, end: writer + 1 };
}

function lostForGood({ label, id }: Lineage, partition: number): SparkError {
  return new SparkError(
    'CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND',
    `Partition ${partition} of ${label} [${id}] has been lost, and has no lineage to be rebuilt from. Unlike \`localCheckpoint()\`, \`checkpoint()\` survives the loss of scratch files.`,
  );
}

/**
 * Walks back from some partitions of an RDD to the nearest stored blocks or sources. The tasks are
 * good only if the walk met nothing that has to happen first.
 */
export class StageBuilder {
  readonly missingShuffles = new Set<Shuffle>();
  readonly missingCheckpoints = new Set<Lineage>();
  /** The partitions of persisted RDDs that must be stored by tasks of their own. */
  readonly missingPartitions = new Map<Lineage, Set<number>>();
  /** Other jobs' work on blocks that these tasks need. */
  readonly awaited = new Set<Promise<unknown>>();
  /** The RDDs that the tasks compute or read. */
  readonly lineages = new Set<Lineage>();
  /** The persisted RDDs that the tasks fill, and what from. */
  readonly filled = new Map<Lineage, Set<Source>>();
  private readonly completeShuffles = new Set<Shuffle>();
  private readonly codeIndexes = new Map<object, CodeIndex>();

  /** `cached` is the persisted RDD, if any, whose partitions these tasks are only meant to store. */
  constructor(private readonly cached?: Lineage) {}

  get isReady(): boolean {
    const { missingShuffles, missingCheckpoints, missingPartitions, awaited } = this;
    return [missingShuffles, missingCheckpoints, missingPartitions, awaited].every(
      ({ size }) => size === 0,
    );
  }

  /** The operators, routers and codecs that the tasks refer to. */
  get code(): object[] {
    return [...this.codeIndexes.keys()];
  }

  addTask(lineage: Lineage, partition: number): TaskDraft {
    const task: TaskDraft = {
      partition,
      steps: [],
      reads: [],
      writes: [],
      caches: [],
      sources: [],
    };
    this.addPartition(task, lineage, partition);
    return task;
  }

  /** Passes a task's records through one more step. */
  addOperator({ steps, partition }: TaskDraft, code: Operator): void {
    const [operator, inputs] = [this.indexOf(code), [steps.length - 1]];
    steps.push({ kind: 'compute', partition, operator, inputs, split: undefined });
  }

  resultOutput(lineage: Lineage, limit?: number): Output {
    return { kind: 'result', codec: this.codecIndex(lineage.plan), limit };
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
    this.lineages.add(lineage);
    if (lineage.checkpoint?.save) {
      this.missingCheckpoints.add(lineage);
      return -1;
    }
    if (cache?.blocks.has(partition)) {
      task.sources.push(cache);
      const writers = oneWriter(partition);
      return this.addRead(task, lineage, { blocks: cache.blocks, partition, writers });
    }
    if (this.needsOwnTask(lineage, partition)) {
      const missing = this.missingPartitions.get(lineage) ?? new Set();
      this.missingPartitions.set(lineage, missing.add(partition));
      return -1;
    }

    const sourceCount = task.sources.length;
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
    this.noteFilling(lineage, task.sources.slice(sourceCount));
    return this.addCaching(task, lineage, partition, input);
  }

  private needsOwnTask(lineage: Lineage, partition: number): boolean {
    const { cache, driver } = lineage;
    if (!cache || lineage === this.cached) return false;
    return cache.history.computed.has(partition) || driver.backend.replaysTasks === true;
  }

  private addComputation(
    { steps }: TaskDraft,
    lineage: Lineage,
    partition: number,
    inputs: number[],
  ): number {
    const { plan } = lineage;
    const meter = lineage.meter && { rdd: lineage.id, codec: this.codecIndex(lineage.meter) };
    if (plan.operator) {
      const [operator, split] = [this.indexOf(plan.operator), plan.split?.(partition)];
      const codec = inputs.length === 0 ? this.codecIndex(plan) : undefined;
      return steps.push({ kind: 'compute', partition, operator, inputs, split, codec, meter }) - 1;
    }
    if (inputs.length === 1 && !meter) return inputs[0];
    return steps.push({ kind: 'concatenate', partition, inputs, meter }) - 1;
  }

  private noteFilling(lineage: Lineage, sources: readonly Source[]): void {
    const known = this.filled.get(lineage) ?? new Set();
    for (const source of sources) known.add(source);
    this.filled.set(lineage, known);
  }

  private addCaching(task: TaskDraft, lineage: Lineage, partition: number, input: number): number {
    const cache = lineage.cache!;
    const writing = cache.writing.get(partition);
    if (writing) this.awaited.add(writing);
    task.caches.push({ cache, partition });
    task.sources.push(cache);
    const write = task.writes.push({ blocks: cache.blocks, writer: partition }) - 1;
    const codec = this.codecIndex(lineage.plan);
    return task.steps.push({ kind: 'cache', partition, input, write, codec }) - 1;
  }

  private addStored(
    task: TaskDraft,
    lineage: Lineage,
    input: Exclude<Input, { parent: Lineage }>,
  ): number {
    const { partition } = input;
    if ('blocks' in input) {
      const { blocks, writer } = input;
      if (!blocks.has(writer)) throw lostForGood(lineage, partition);
      return this.addRead(task, lineage, { blocks, partition, writers: oneWriter(writer) });
    }
    const { shuffle } = input;
    if (!this.isAvailable(shuffle)) return -1;
    task.sources.push(shuffle);
    const writers = { start: 0, end: shuffle.parent.plan.partitionCount };
    return this.addRead(task, lineage, { blocks: shuffle.blocks!, partition, writers });
  }

  /** Looks at a shuffle's writers once, however many tasks read it. */
  private isAvailable(shuffle: Shuffle): boolean {
    if (this.completeShuffles.has(shuffle)) return true;
    if (this.missingShuffles.has(shuffle)) return false;
    if (shuffle.writing) this.awaited.add(shuffle.writing);
    else if (!shuffle.blocks || missingWriters(shuffle).length > 0)
      this.missingShuffles.add(shuffle);
    else this.completeShuffles.add(shuffle);
    return this.completeShuffles.has(shuffle);
  }

  private addRead(task: TaskDraft, { plan }: Lineage, stored: Read): number {
    const [read, { partition }] = [task.reads.push(stored) - 1, stored];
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
