import { internalError } from '@firesteel/base';
import { alignedCopy } from '../backend/alignment';
import type { TaskHost } from '../backend/backend';
import { blockWriter, decodeBlock, type BlockWriter, type Codec } from './codec';
import type { TaskContext, TaskState } from './context';
import { concatenate, flatten, forEach, fromAsync, mapCursor, type Cursor } from './cursor';
import type { CodeIndex, Operator, Output, Program, Router, Step } from './program';

type Blocks = () => AsyncIterable<Uint8Array>;

async function writeAll(records: Cursor, writer: BlockWriter): Promise<void> {
  await forEach(records, writer.write);
  writer.flush();
}

/** Joins a task's steps into one cursor, and drains it into the task's output. */
export class StepRunner {
  private readonly cursors: Cursor[] = [];

  constructor(
    private readonly program: Program,
    private readonly code: readonly unknown[],
    private readonly host: TaskHost,
    private readonly state: TaskState,
  ) {}

  async run(): Promise<void> {
    const { steps, output } = this.program;
    for (const step of steps) this.cursors.push(this.open(step));
    const records = this.cursors[steps.length - 1];
    if (output.kind === 'shuffle') return this.writeShuffle(records, output);
    const emit = (block: Uint8Array): void => this.host.emit(block);
    return writeAll(records, blockWriter(emit, this.codec(output.codec)));
  }

  private open(step: Step): Cursor {
    const context = this.state.contextFor(step.partition);
    switch (step.kind) {
      case 'compute':
        return (this.code[step.operator] as Operator)(this.inputs(step), context, step.split);
      case 'concatenate':
        return concatenate(this.inputs(step));
      case 'read':
        return this.decode(() => this.host.read(step.read), step.codec, context);
      case 'cache':
        return this.decode(() => this.writeCache(step), step.codec, context);
    }
  }

  private inputs(step: { inputs: number[] }): Cursor[] {
    return step.inputs.map((index) => this.cursors[index]);
  }

  private codec(index: CodeIndex | undefined): Codec | undefined {
    return index === undefined ? undefined : (this.code[index] as Codec);
  }

  private decode(blocks: Blocks, index: CodeIndex | undefined, context: TaskContext): Cursor {
    const codec = this.codec(index);
    const chunks = mapCursor(fromAsync(context, blocks), (block) => decodeBlock(block, codec));
    return flatten(context, chunks);
  }

  /** Later steps read the stored form, just as later jobs will, and only once all is stored. */
  private async *writeCache(step: Step & { kind: 'cache' }): AsyncGenerator<Uint8Array> {
    const blocks: Uint8Array[] = [];
    const keep = (block: Uint8Array): void => void blocks.push(alignedCopy(block));
    await writeAll(this.cursors[step.input], blockWriter(keep, this.codec(step.codec)));
    for (const block of blocks) this.host.write(step.write, step.partition, block);
    this.host.finish(step.write);
    yield* blocks;
  }

  private async writeShuffle(records: Cursor, output: Output & { kind: 'shuffle' }): Promise<void> {
    const writers = Array.from({ length: output.partitionCount }, (_, partition) =>
      blockWriter(
        (block) => this.host.write(output.write, partition, block),
        this.codec(output.codec),
      ),
    );
    function send(partition: number, record: unknown): void {
      const writer = writers[partition];
      if (!writer) throw internalError(`A shuffle has no partition ${partition}.`);
      writer.write(record);
    }
    const router = this.code[output.router] as Router;
    await forEach(records, router(send, this.state.contextFor(this.program.partition)));
    for (const writer of writers) writer.flush();
    this.host.finish(output.write);
  }
}
