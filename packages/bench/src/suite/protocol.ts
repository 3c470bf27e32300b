/** What the runner and the engines' processes say to each other, as a line of JSON each. */

export type EngineName = 'Firesteel' | 'DuckDB' | 'Polars' | 'PySpark' | 'Arquero' | 'Node loop';

export interface Table {
  readonly name: string;
  readonly format: 'parquet' | 'csv' | 'json';
  readonly path: string;
}

export interface Setup {
  readonly threads: number;
  readonly tables: readonly Table[];
  /** Load the tables into memory first. */
  readonly cached?: boolean;
  /** Firesteel's `spark.memory.limit`. */
  readonly memory?: string;
}

export type Task = { readonly name: string } & (
  | { readonly kind: 'query'; readonly sql: string; readonly repeats?: number }
  /** Keeps a large result in memory as the table `result`. The answer is that of `check`, untimed. */
  | { readonly kind: 'keep'; readonly sql: string; readonly check: string }
  /** The answer is that of `check` over what was written, which DuckDB reads as `result`. */
  | {
      readonly kind: 'write';
      readonly sql: string;
      readonly format: 'parquet' | 'csv';
      readonly path: string;
      readonly check: string;
    }
  /** Code that each engine has under this name. */
  | { readonly kind: 'job'; readonly path: string }
);

/** Doubles are numbers, and all other values text. */
export type Cell = string | number | null;
export type Rows = Cell[][];

export interface Run {
  readonly milliseconds: number;
  readonly rows: Rows;
  /** The most memory that the engine's processes have had so far. */
  readonly peakBytes: number;
}
