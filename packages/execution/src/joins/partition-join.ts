import {
  NO_ROW,
  rowRange,
  take,
  takeBatch,
  vectorOf,
  type Batch,
  type Vector,
} from '@firesteel/columnar';
import type { Column } from '@firesteel/planner';
import type { TaskContext } from '@firesteel/rdd';
import { inPieces, type Batches } from '../operators/batches';
import type { PipelineInput } from '../pipeline/loop';
import { runPipeline } from '../pipeline/run';
import { ASKS_FOR_ANY_MATCH, type Pipeline, type ProbeStep } from '../pipeline/spec';
import type { Pile } from '../spill/pile';
import { buildJoinTable, type JoinTable } from './table';

type Rows = PipelineInput['batches'];

/** A join as a loop of its own, apart from the steps that follow it in its pipeline. */
export class PartitionJoin {
  /** The columns of the side that probes. */
  readonly input: readonly Column[];
  readonly output: readonly Column[];

  constructor(
    private readonly pipeline: Pipeline,
    readonly step: ProbeStep,
    private readonly context: TaskContext,
  ) {
    this.input = pipeline.input;
    this.output = [...this.input, ...addedColumns(step)];
  }

  /** Runs some loop in the place of the pipeline's. */
  run(loop: Pick<Pipeline, 'input' | 'steps' | 'sink'>, batches: Rows, table?: JoinTable): Batches {
    const { pipeline, context } = this;
    return runPipeline({ ...pipeline, ...loop }, { batches, tables: [table], context });
  }

  /** The probing rows, and then the hash of their keys. */
  hashed(probing: Rows): Batches {
    const { input, step } = this;
    const sink = { kind: 'rows', columns: input, hashOf: step.keys } as const;
    return this.run({ input, steps: [], sink }, probing);
  }

  async *withTable(probing: Rows, side: Pile): Batches {
    const { input, step, output } = this;
    const table = this.tableOf(side);
    const sink = { kind: 'rows', columns: output } as const;
    yield* this.run({ input, steps: [step], sink }, probing, table);
    yield* this.unmatchedRows(table);
  }

  tableOf(side: Pile): JoinTable {
    const table = buildJoinTable(this.step.layout, side);
    return this.step.marksTable ? { ...table, matched: new Uint8Array(table.rows.length) } : table;
  }

  /** In a full join, the table's rows that no probe has found. */
  *unmatchedRows({ rows, matched }: JoinTable): Iterable<Batch> {
    if (!matched) return;
    let start = 0;
    for (const piece of inPieces(rows)) {
      const lonely = rowsFlagged(matched.subarray(start, (start += piece.length)), 0);
      const { length, columns } = takeBatch(piece, lonely);
      yield { length, columns: [...nullColumns(this.input, length), ...columns] };
    }
  }
}

function addedColumns({ type, layout, mark }: ProbeStep): readonly Column[] {
  if (type === 'mark') return [mark!];
  return ASKS_FOR_ANY_MATCH.includes(type) ? [] : layout.columns;
}

export function rowsFlagged(flags: Uint8Array, flag: 0 | 1): Int32Array {
  return rowRange(0, flags.length).filter((row) => flags[row] === flag);
}

export function nullColumns(columns: readonly Column[], length: number): Vector[] {
  const noRows = new Int32Array(length).fill(NO_ROW);
  return columns.map(({ type }) => take(vectorOf(type, []), noRows));
}
