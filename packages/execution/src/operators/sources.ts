/** Batches that come from the query itself. */
import { portable } from '@firesteel/closure';
import { BATCH_ROWS, decodeBatches, ExactBuilder, type Exact } from '@firesteel/columnar';
import { addExact } from '@firesteel/functions';
import type { Batches } from './batches';

/** Each split is a block of encoded batches. */
export const readBlock = portable('execution.readBlock', () => {
  return async function* (block: Uint8Array): Batches {
    yield* decodeBatches(block);
  };
});

export interface RangeSplit {
  readonly first: Exact;
  readonly count: number;
}

export const countRange = portable('execution.range', (step: Exact) => {
  return async function* ({ first, count }: RangeSplit): Batches {
    let next = first;
    for (let done = 0; done < count; done += BATCH_ROWS) {
      const length = Math.min(BATCH_ROWS, count - done);
      const values = new ExactBuilder(length);
      next = appendSeries(values, next, step, length);
      yield { length, columns: [values.finish()] };
    }
  };
});

/** Returns the value after the last one. */
function appendSeries(values: ExactBuilder, first: Exact, step: Exact, count: number): Exact {
  let value = first;
  for (let i = 0; i < count; i++) {
    values.append(value);
    value = addExact(value, step);
  }
  return value;
}
