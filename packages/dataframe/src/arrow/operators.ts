/** Runs users' functions of Arrow data, in tasks. */
import { types } from 'node:util';
import { portable } from '@firesteel/closure';
import {
  ArrowWriter,
  isArrowRecordBatch,
  isArrowTable,
  loadArrow,
  type Batch,
  type Field,
} from '@firesteel/columnar';
import type { RecordBatch } from 'apache-arrow';
import { badResult, failedCall, type Subject } from '../udf/failures';
import { nullableConverter } from '../values/outgoing';
import { groupsOf } from './groups';
import { batchesOfResult } from './results';

type Batches = AsyncIterable<Batch>;
type UserFunction = (...args: unknown[]) => unknown;

/** Plain data, so that tasks can be handed it. */
export interface ArrowStep extends Subject {
  /** The columns that the function is given, and the keys that follow them in each batch. */
  readonly input: readonly Field[];
  readonly keys: readonly Field[];
  readonly output: readonly Field[];
  readonly exact: boolean;
  readonly timeZone: string;
  /** Whether the user's functions have the build of apache-arrow that is for `import`. */
  readonly importsArrow: boolean;
}

async function writerFor({ importsArrow, input, timeZone }: ArrowStep): Promise<ArrowWriter> {
  return new ArrowWriter(await loadArrow(importsArrow), input, timeZone);
}

/** A partition as a function reads it. It notes a failure of its own, which is not the function's. */
class Partition implements Iterable<RecordBatch>, AsyncIterable<RecordBatch> {
  failure?: { readonly error: unknown };
  private loaded?: Iterator<RecordBatch>;
  private readonly stream: AsyncGenerator<RecordBatch>;

  constructor(
    private readonly step: ArrowStep,
    batches: Batches,
  ) {
    this.stream = this.convert(batches);
  }

  async load(): Promise<void> {
    const all: RecordBatch[] = [];
    for await (const batch of this.stream) all.push(batch);
    this.loaded = all.values();
  }

  [Symbol.iterator](): Iterator<RecordBatch> {
    if (this.loaded) return this.loaded;
    const problem = 'is async, so its batches are streamed. Read them with `for await`.';
    throw badResult(this.step, 'NOT_ITERABLE', problem);
  }

  async *[Symbol.asyncIterator](): AsyncIterator<RecordBatch> {
    yield* this.loaded ? (this[Symbol.iterator]() as IterableIterator<RecordBatch>) : this.stream;
  }

  private async *convert(batches: Batches): AsyncGenerator<RecordBatch> {
    try {
      const writer = await writerFor(this.step);
      for await (const batch of batches) if (batch.length > 0) yield writer.recordBatch(batch);
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }
}

/** One table is iterable too, by rows, and stands for itself. */
async function* resultsOf(step: ArrowStep, returned: unknown): Batches {
  const results = await returned;
  const isMany =
    (Symbol.iterator in Object(results) || Symbol.asyncIterator in Object(results)) &&
    !isArrowTable(results) &&
    !isArrowRecordBatch(results);
  for await (const result of isMany ? (results as Iterable<unknown>) : [results]) {
    yield* batchesOfResult(step, result, step.output);
  }
}

export const mapArrow = portable('dataframe.mapInArrow', (step: ArrowStep, code: object) => {
  return async function* (batches: Batches): Batches {
    const partition = new Partition(step, batches);
    if (!types.isAsyncFunction(code)) await partition.load();
    try {
      yield* resultsOf(step, (code as UserFunction)(partition));
    } catch (error) {
      if (!partition.failure) throw failedCall(step, error);
    }
    // Even if the function caught it, or some rows would be lost in silence.
    if (partition.failure) throw partition.failure.error;
  };
});

export const applyArrow = portable('dataframe.applyInArrow', (step: ArrowStep, code: object) => {
  return async function* (batches: Batches): Batches {
    const [writer, apply] = [await writerFor(step), code as UserFunction];
    const readers = step.keys.map(({ type }, i) => {
      return nullableConverter(type, {
        subject: `Key ${i + 1} of a group`,
        remedy: 'Pass { exact: true }.',
        exact: step.exact,
      });
    });
    for await (const group of groupsOf(batches, step.keys)) {
      const table = writer.table(group.batches);
      const key = apply.length > 1 ? group.key.map((value, i) => readers[i](value)) : undefined;
      try {
        yield* resultsOf(step, key ? apply(key, table) : apply(table));
      } catch (error) {
        throw failedCall(step, error, key);
      }
    }
  };
});
