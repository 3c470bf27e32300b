/** Pipelines as RDD operators, and the operators that build what they look rows up in. */
import { portable } from '@firesteel/closure';
import {
  INT,
  NO_ROW,
  rowRange,
  take,
  vectorOf,
  type Batch,
  type DataType,
} from '@firesteel/columnar';
import type { Column } from '@firesteel/planner';
import type { Broadcast, TaskContext } from '@firesteel/rdd';
import {
  buildJoinTable,
  decodeJoinTable,
  encodeJoinTable,
  type JoinTable,
} from '../pipeline/join-table';
import { buildKeySet, decodeKeySet, encodeKeySet } from '../pipeline/key-set';
import { runPipeline } from '../pipeline/run';
import type { Pipeline, TableLayout } from '../pipeline/spec';
import { inPieces, wholePartition, type Batches } from './batches';

export interface SharedTable {
  readonly kind: 'join' | 'keys';
  readonly bytes: Broadcast<Uint8Array>;
}

function open({ kind, bytes }: SharedTable): unknown {
  return kind === 'join' ? decodeJoinTable(bytes.value) : decodeKeySet(bytes.value);
}

export const pipelineOperator = portable(
  'execution.pipeline',
  (pipeline: Pipeline, shared: readonly SharedTable[]) => {
    return (batches: Batches, { partition }: TaskContext) => {
      return runPipeline(pipeline, { batches, tables: shared.map(open), partition });
    };
  },
);

/** A pipeline whose table 0 is built from the same partition of a second RDD. */
export const shuffledJoinOperator = portable(
  'execution.shuffledJoin',
  (pipeline: Pipeline, shared: readonly SharedTable[], layout: TableLayout) => {
    return async function* (batches: Batches, build: Batches, { partition }: TaskContext): Batches {
      const table = await readTable(layout, build);
      yield* runPipeline(pipeline, { batches, tables: [table, ...shared.map(open)], partition });
    };
  },
);

/** The pipeline is the join alone. After it come the table's rows that found no match. */
export const fullJoinOperator = portable(
  'execution.fullJoin',
  (pipeline: Pipeline, layout: TableLayout) => {
    return async function* (batches: Batches, build: Batches, { partition }: TaskContext): Batches {
      const table = await readTable(layout, build);
      const matched = new Uint8Array(table.rows.length);
      yield* runPipeline(pipeline, { batches, tables: [{ ...table, matched }], partition });

      const rows = rowRange(0, matched.length).filter((row) => matched[row] === 0);
      const noRows = new Int32Array(rows.length).fill(NO_ROW);
      const left = pipeline.input.map(({ type }) => take(vectorOf(type, []), noRows));
      const right = table.rows.columns.map((column) => take(column, rows));
      yield* inPieces({ length: rows.length, columns: [...left, ...right] });
    };
  },
);

export function typesOf(columns: readonly Column[]): DataType[] {
  return columns.map((column) => column.type);
}

async function readTable(layout: TableLayout, hashed: Batches): Promise<JoinTable> {
  return buildJoinTable(layout, await wholePartition([...typesOf(layout.columns), INT], hashed));
}

export const joinTableBuilder = portable('execution.buildJoinTable', (layout: TableLayout) => {
  return async function* (hashed: Batches): AsyncIterable<Uint8Array> {
    yield encodeJoinTable(await readTable(layout, hashed));
  };
});

/** Gives nothing if the column holds an integer that is not safe. */
export const keySetBuilder = portable('execution.buildKeySet', (index: number, type: DataType) => {
  async function* onlyKeys(batches: Batches): AsyncIterable<Batch> {
    for await (const { length, columns } of batches) yield { length, columns: [columns[index]] };
  }
  return async function* (batches: Batches): AsyncIterable<Uint8Array> {
    const keys = buildKeySet((await wholePartition([type], onlyKeys(batches))).columns[0]);
    if (keys) yield encodeKeySet(keys);
  };
});
