/** What the job page and `explain('analyze')` show beside the events. All of it is plain data. */
import type { Medium } from '../backend/backend';

/** What some work took, summed over its tasks, and without its inputs' share. */
export interface Cost {
  /** Absent if no task has done any such work. */
  readonly milliseconds?: number;
  readonly bytesSpilled: number;
}

/** One node of a query's plan. Its cost is that of its work outside any loop that it shares. */
export interface OperatorFigures extends Cost {
  /** The lines that tie it into the plan's tree, such as `:  +- `. */
  readonly branch: string;
  readonly text: string;
  /** How it was run, where that explains its figures. */
  readonly note?: string;
  /** The rows that it gave. Absent if none of its tasks has ended. */
  readonly rows?: number;
  /** The place in `loops` of the loop that it shares with other operators. */
  readonly loop?: number;
}

export interface QueryFigures {
  /** Each comes before its inputs. */
  readonly operators: readonly OperatorFigures[];
  /** Operators that are fused into one loop can only be timed together. */
  readonly loops: readonly Cost[];
  /** The RDDs whose results other RDDs read as shared tables, by id. */
  readonly broadcasts: readonly { readonly from: number; readonly to: number }[];
}

export interface CacheFigures {
  readonly id: number;
  readonly label: string;
  readonly name?: string;
  readonly medium: Medium;
  readonly partitionCount: number;
  readonly storedCount: number;
  readonly bytes: number;
}
