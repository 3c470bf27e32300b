import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import type { TaskHost, Workspace } from '@firesteel/rdd';
import { summarizeSizes, type PartitionSizes } from '../partition-sizes';
import { Target, type Parcel, type StageDescription, type TaskDescription } from '../rows';
import { readRange } from '../spool';
import type { TaskInput } from './input';
import type { TaskOutput } from './output';

export function openParcel(parcel: Parcel, uploads: string): Uint8Array {
  // The copy starts on the boundary that blocks must start on.
  if (parcel instanceof Uint8Array) return new Uint8Array(parcel);
  const descriptor = openSync(join(uploads, parcel.file), 'r');
  try {
    return readRange(descriptor, parcel.offset, parcel.length);
  } finally {
    closeSync(descriptor);
  }
}

export interface Surroundings {
  readonly index: number;
  readonly stage: StageDescription;
  readonly task: TaskDescription;
  readonly input: TaskInput;
  readonly output: TaskOutput;
  readonly uploads: string;
}

/** The Spark backend, as one task sees it. */
export class SparkHost implements TaskHost {
  resultBlocks = 0;
  /** As in `Ending`. */
  readonly written: (PartitionSizes | undefined)[];
  private readonly sizes: Map<number, number>[];

  constructor(
    private readonly surroundings: Surroundings,
    readonly workspace: Workspace,
  ) {
    this.sizes = surroundings.task.writes.map(() => new Map());
    this.written = this.sizes.map(() => undefined);
  }

  async *read(read: number): AsyncGenerator<Uint8Array> {
    yield* this.readNow(read);
  }

  *readNow(read: number): Generator<Uint8Array> {
    const { stage, task, input, uploads } = this.surroundings;
    const from = task.reads[read];
    if ('target' in from) yield* input.read(from.target, from.partition, from.writers);
    else for (const parcel of stage.stored[from.stored]) yield openParcel(parcel, uploads);
  }

  write(write: number, partition: number, block: Uint8Array): void {
    const { target, writer } = this.surroundings.task.writes[write];
    this.surroundings.output.block(target, partition, writer, block);
    const sizes = this.sizes[write];
    sizes.set(partition, (sizes.get(partition) ?? 0) + block.length);
  }

  finish(write: number): void {
    this.written[write] = summarizeSizes(this.sizes[write]);
  }

  emit(block: Uint8Array): void {
    this.surroundings.output.block(Target.Result, 0, this.surroundings.index, block);
    this.resultBlocks++;
  }

  /** Spark ends the process of a task that is cancelled. */
  isCancelled(): boolean {
    return false;
  }
}
