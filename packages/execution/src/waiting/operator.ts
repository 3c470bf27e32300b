/**
 * Computes columns that call async functions. The expressions become one async function of a row,
 * so their conditions guard a call just as they do in a loop, and some rows are under way at once.
 */
import { portable } from '@firesteel/closure';
import { batchOf, sliceBatch, type Batch, type ListValue } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import type { Column, Expression } from '@firesteel/planner';
import type { TaskContext } from '@firesteel/rdd';
import { Emitter } from '../codegen/emitter';
import { emitExpression } from '../codegen/expressions';
import { boxed } from '../codegen/operand';
import { Scope } from '../codegen/scope';
import type { Batches } from '../operators/batches';

export interface WaitingStep {
  /** Unique to this step of this run of a query. */
  readonly id: string;
  readonly input: readonly Column[];
  readonly expressions: readonly Expression[];
  /** How many rows may be under way. Each has one call at a time. */
  readonly concurrency: number;
  readonly environment: Environment;
}

type RowFunction = (batch: Batch, row: number) => Promise<ListValue>;

/** Slices start small, so that a LIMIT causes few needless calls, and grow to this many rounds. */
const MOST_ROUNDS = 256;

function rowFunctionOf(step: WaitingStep, partition: number): RowFunction {
  const scope = new Scope(new Emitter({ isAsync: true }), { ...step.environment, partition });
  const { code } = scope;
  scope.setStored(step.input, { row: 'row' });
  const values = step.expressions.map((each) => boxed(code, emitExpression(scope, each)));
  code.line(`return [${values.join(', ')}];`);
  const run = code.instantiateRange<Promise<ListValue>>(step.id, []);
  return (batch, row) => run(batch, row, row + 1);
}

/** After a failure it starts no more rows, and waits for those that are under way. */
async function computeRows(
  count: number,
  concurrency: number,
  compute: (row: number) => Promise<ListValue>,
): Promise<ListValue[]> {
  const rows = new Array<ListValue>(count);
  const errors: unknown[] = [];
  let next = 0;
  async function work(): Promise<void> {
    try {
      while (next < count && errors.length === 0) {
        const row = next++;
        rows[row] = await compute(row);
      }
    } catch (error) {
      errors.push(error);
    }
  }
  await Promise.all(Array.from({ length: Math.min(concurrency, count) }, work));
  if (errors.length > 0) throw errors[0];
  return rows;
}

/** Gives the input's columns, then one for each expression. */
export const waitingOperator = portable('execution.waitForColumns', (step: WaitingStep) => {
  return async function* (batches: Batches, context: TaskContext): Batches {
    const computeRow = rowFunctionOf(step, context.partition);
    const types = step.expressions.map(({ type }) => type);
    let rounds = 1;
    for await (const batch of batches) {
      for (let start = 0; start < batch.length; rounds = Math.min(2 * rounds, MOST_ROUNDS)) {
        const slice = sliceBatch(batch, start, start + rounds * step.concurrency);
        const rows = await computeRows(slice.length, step.concurrency, (row) => {
          context.throwIfCancelled();
          return computeRow(slice, row);
        });
        yield {
          length: slice.length,
          columns: [...slice.columns, ...batchOf(types, rows).columns],
        };
        start += slice.length;
      }
    }
  };
});
