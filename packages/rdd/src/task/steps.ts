import { internalError } from '@firesteel/base';
import { alignedCopy } from '../backend/alignment';
import type { TaskHost } from '../backend/backend';
import { Backlog } from '../memory/backlog';
import { clamp } from '../memory/budget';
import { checkResultCount, checkResultSize } from '../memory/result-size';
import {
  BLOCK_BYTES,
  blockWriter,
  countRows,
  decodeBlock,
  type BlockWriter,
  type Codec,
} from './codec';
import type { TaskContext, TaskState } from './context';
import {
  concatenate,
  flatten,
  forEach,
  fromAsync,
  fromSync,
  mapCursor,
  type Cursor,
} from './cursor';
import { noMetrics } from './metrics';
import type { CodeIndex, Operator, Output, Program, Router, Step } from './program';

const SMALLEST_SHUFFLE_BLOCK = 2 ** 12;
/** The part of a task's memory for the unfinished blocks of a shuffle, one for each partition. */
const SHUFFLE_BUFFER_SHARE = 1 / 4;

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
    const write = (): Promise<void> =>
      output.kind === 'shuffle'
        ? this.writeShuffle(records, output)
        : this.writeResult(records, output);
    // Writing the output counts as work of the last RDD.
    const { readings } = this.state;
    return steps.at(-1)!.meter ? readings.time(readings.all.at(-1)!, write) : write();
  }

  private open(step: Step): Cursor {
    const { state } = this;
    const { meter, partition } = step;
    if (!meter) return this.recordsOf(step, state.contextFor(partition));
    const reading = state.readings.start(meter.rdd, partition);
    const records = this.recordsOf(step, state.contextFor(partition, reading));
    return state.readings.watch(reading, records, this.codec(meter.codec));
  }

  private recordsOf(step: Step, context: TaskContext): Cursor {
    switch (step.kind) {
      case 'compute': {
        const records = (this.code[step.operator] as Operator)(
          this.inputs(step),
          context,
          step.split,
        );
        return step.inputs.length > 0 ? records : this.countSource(records, step.codec, context);
      }
      case 'concatenate':
        return concatenate(this.inputs(step));
      case 'read':
        return this.decode(this.read(step.read, context), step.codec, context);
      case 'cache':
        return this.decode(
          fromSync(context, () => this.writeCache(step, context)),
          step.codec,
          context,
          // These records were counted on their way in.
          noMetrics(),
        );
    }
  }

  private countSource(records: Cursor, index: CodeIndex | undefined, context: TaskContext): Cursor {
    const { metrics } = this.state;
    const codec = this.codec(index);
    if (records.countSoFar && !codec) {
      context.onCompletion(() => (metrics.rowsRead += records.countSoFar!()));
      return records;
    }
    return mapCursor(records, (record) => {
      metrics.rowsRead += codec?.rowsIn?.(record) ?? 1;
      return record;
    });
  }

  private inputs(step: { inputs: number[] }): Cursor[] {
    return step.inputs.map((index) => this.cursors[index]);
  }

  private codec(index: CodeIndex | undefined): Codec | undefined {
    return index === undefined ? undefined : (this.code[index] as Codec);
  }

  private read(read: number, context: TaskContext): Cursor<Uint8Array> {
    const { host } = this;
    if (host.readNow) return fromSync(context, async () => host.readNow!(read));
    return fromAsync(context, () => host.read(read));
  }

  private decode(
    blocks: Cursor<Uint8Array>,
    index: CodeIndex | undefined,
    context: TaskContext,
    metrics = this.state.metrics,
  ): Cursor {
    const codec = this.codec(index);
    const chunks = mapCursor(blocks, (block) => {
      const records = decodeBlock(block, codec);
      metrics.bytesRead += block.length;
      metrics.rowsRead += countRows(records, codec);
      return records;
    });
    return flatten(context, chunks);
  }

  /** Later steps read the stored form, just as later jobs will, and only once all is stored. */
  private async writeCache(
    step: Step & { kind: 'cache' },
    context: TaskContext,
  ): Promise<Iterable<Uint8Array>> {
    const { host } = this;
    const copies = host.readBack ? undefined : new Backlog<Uint8Array>(context);
    function store(block: Uint8Array): void {
      host.write(step.write, step.partition, block);
      copies?.add(alignedCopy(block));
    }
    await writeAll(this.cursors[step.input], blockWriter(store, this.codec(step.codec)));
    host.finish(step.write);
    return copies?.drain() ?? host.readBack!(step.write, step.partition);
  }

  private countWritten(block: Uint8Array, rows: number): void {
    const { metrics } = this.state;
    metrics.rowsWritten += rows;
    metrics.bytesWritten += block.length;
  }

  private writeResult(records: Cursor, output: Output & { kind: 'result' }): Promise<void> {
    const { limit = Infinity } = output;
    const { metrics } = this.state;
    const emit = (block: Uint8Array, rows: number): void => {
      this.countWritten(block, rows);
      checkResultSize(metrics.bytesWritten, limit);
      if (limit < Infinity) checkResultCount(metrics.rowsWritten);
      this.host.emit(block);
    };
    return writeAll(records, blockWriter(emit, this.codec(output.codec)));
  }

  private async writeShuffle(records: Cursor, output: Output & { kind: 'shuffle' }): Promise<void> {
    const context = this.state.contextFor(this.program.partition);
    const share = (context.memory.limit * SHUFFLE_BUFFER_SHARE) / output.partitionCount;
    const blockBytes = clamp(share, SMALLEST_SHUFFLE_BLOCK, BLOCK_BYTES);
    const writers = Array.from({ length: output.partitionCount }, (_, partition) => {
      const store = (block: Uint8Array, rows: number): void => {
        this.countWritten(block, rows);
        this.host.write(output.write, partition, block);
      };
      return blockWriter(store, this.codec(output.codec), blockBytes);
    });
    function send(partition: number, record: unknown): void {
      const writer = writers[partition];
      if (!writer) throw internalError(`A shuffle has no partition ${partition}.`);
      writer.write(record);
    }
    const router = this.code[output.router] as Router;
    await forEach(records, router(send, context));
    for (const writer of writers) writer.flush();
    this.host.finish(output.write);
  }
}
