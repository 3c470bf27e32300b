import { SparkError } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import type { UserFunction } from '../arguments';
import type { Lineage } from '../lineage/lineage';
import { shuffled } from '../lineage/primitives';
import { LONGEST_ARRAY, tooLargeForTask } from '../memory/limits';
import { POINTER_BYTES, sizeOf } from '../memory/size-of';
import { mapList, Spool } from '../memory/spool';
import type { TaskContext } from '../task/context';
import {
  flatten,
  forEach,
  fromChunks,
  fromPromise,
  mapCursor,
  PAUSE,
  toIterator,
  type Cursor,
} from '../task/cursor';
import type { Operator, Router } from '../task/program';
import { asIterable } from './calls';
import { portableOverSnapshots } from './portable';

/** Operators that take a partition as a whole. */

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return (
    typeof (value as AsyncIterable<unknown> | undefined)?.[Symbol.asyncIterator] === 'function'
  );
}

/** Calls a user's function with the partition. An error is put down to the last record it read. */
function callWithPartition(
  input: Cursor,
  context: TaskContext,
  call: (records: IterableIterator<unknown>) => unknown,
): Cursor {
  let last: unknown = PAUSE;
  const blame = (error: unknown): unknown => (last === PAUSE ? error : context.blame(error, last));
  const noting: Cursor = { next: () => (last = input.next()), refill: input.refill };

  const output = fromChunks(context, async function* () {
    const results = await call(await toIterator(noting));
    if (isAsyncIterable(results)) for await (const result of results) yield [result];
    else yield asIterable(results, 'mapPartitions');
  });
  return {
    next() {
      try {
        return output.next();
      } catch (error) {
        throw blame(error);
      }
    },
    refill: (all) => output.refill(all).catch((error) => Promise.reject(blame(error))),
  };
}

export const mapWholePartition = portableOverSnapshots(
  'rdd.mapPartitions',
  (change: UserFunction, withIndex: boolean): Operator =>
    ([input], context) =>
      callWithPartition(input, context, (records) =>
        withIndex ? change(context.partition, records) : change(records),
      ),
);

export const visitPartition = portableOverSnapshots(
  'rdd.foreachPartition',
  (visit: UserFunction): Operator =>
    ([input], context) =>
      callWithPartition(input, context, async (records) => {
        const result = await visit(records);
        // A generator does its work only as it is read.
        if (/Generator\]$/.test(Object.prototype.toString.call(result))) {
          for await (const _ of result as AsyncIterable<unknown>) void _;
        }
        return [];
      }),
);

export const visitRecords = portableOverSnapshots(
  'rdd.foreach',
  (visit: UserFunction): Operator =>
    ([input], context) =>
      fromPromise(context, async () => {
        while (await input.refill()) {
          for (let record = input.next(); record !== PAUSE; record = input.next()) {
            try {
              const result = visit(record);
              if (result instanceof Promise) await result;
            } catch (error) {
              throw context.blame(error, record);
            }
          }
        }
        return [];
      }),
);

export const gatherPartition = portable(
  'rdd.glom',
  (): Operator =>
    ([input], context) =>
      fromPromise(context, async () => {
        const { largestValue } = context.budget;
        const records: unknown[] = [];
        let bytes = 0;
        await forEach(input, (record) => {
          bytes += POINTER_BYTES + sizeOf(record);
          if (records.push(record) < LONGEST_ARRAY && bytes <= largestValue) return;
          const wayOut = 'Use `mapPartitions`, which streams it, or `repartition` first.';
          throw tooLargeForTask('A partition given to `glom`', largestValue, wayOut);
        });
        return [records];
      }),
);

function* zipEvenly(
  left: Iterable<unknown>,
  right: Iterator<unknown>,
  partition: number,
): Generator<unknown> {
  const mismatch = (): SparkError =>
    new SparkError(
      'RDD_ZIP_MISMATCH',
      `\`zip\` needs as many records on each side in every partition, but partition ${partition} differs. Use \`zipWithIndex\` and \`join\` instead.`,
    );
  for (const record of left) {
    const other = right.next();
    if (other.done) throw mismatch();
    yield [record, other.value];
  }
  if (!right.next().done) throw mismatch();
}

export const zipRecords = portable(
  'rdd.zip',
  (): Operator =>
    ([left, right], context) =>
      fromPromise(context, async () =>
        zipEvenly(await toIterator(left), await toIterator(right), context.partition),
      ),
);

/** A partition that is to be read many times: in memory if it fits, and else on disk. */
async function retain(input: Cursor, context: TaskContext): Promise<unknown[] | Spool> {
  const claim = context.memory.claim();
  let records: unknown[] | Spool = [];
  let bytes = 0;
  await forEach(input, (record) => {
    records.push(record);
    if (records instanceof Spool || claim.hold((bytes += POINTER_BYTES + sizeOf(record)))) return;
    records = Spool.from(context, records);
    claim.hold(0);
  });
  return records;
}

export const crossRecords = portable('rdd.cartesian', (): Operator => ([left, right], context) => {
  let others: unknown[] | Spool | undefined;
  const rows = mapCursor(left, (record) => mapList(others!, (other) => [record, other]));
  return flatten(context, {
    next: rows.next,
    async refill(all) {
      others ??= await retain(right, context);
      return rows.refill(all);
    },
  });
});

/** Deals records out in turn. Each task starts elsewhere, but the same on every attempt. */
const dealRecords = portable(
  'rdd.deal',
  (partitionCount: number): Router =>
    (send, { partition }) => {
      let turn = partition;
      return (record) => send(turn++ % partitionCount, record);
    },
);

export function repartition(parent: Lineage, partitionCount: number): Lineage {
  const router = dealRecords(partitionCount);
  return shuffled(parent, { label: 'repartition', partitionCount, router });
}
