import type { StoreSettings } from '@firesteel/filesystem';
import type { TaskContext } from './context';
import type { Cursor } from './cursor';
import type { Failure } from './failure';
import type { TaskMetrics } from './metrics';
import type { Reading } from './readings';

/** Computes one partition of an RDD from its inputs, or from its split if it is a source. */
export type Operator = (inputs: Cursor[], context: TaskContext, split: unknown) => Cursor;

/** Sends each record of a map task, or something made from it, to a partition. */
export type Router = (
  send: (partition: number, record: unknown) => void,
  context: TaskContext,
) => (record: unknown) => void;

/** A place in the stage's code: the operators, routers and codecs that its tasks share. */
export type CodeIndex = number;

/** Asks for a reading of the step that gives the records of this RDD. */
export interface StepMeter {
  readonly rdd: number;
  readonly codec?: CodeIndex;
}

/** `inputs` are places of earlier steps. `read` and `write` are places in the task's own lists. */
export type Step = { readonly partition: number; readonly meter?: StepMeter } & (
  | { kind: 'compute'; operator: CodeIndex; inputs: number[]; split: unknown; codec?: CodeIndex }
  | { kind: 'concatenate'; inputs: number[] }
  | { kind: 'read'; read: number; codec?: CodeIndex }
  | { kind: 'cache'; input: number; write: number; codec?: CodeIndex }
);

/** Where the records of the last step go. */
export type Output =
  | {
      kind: 'result';
      codec?: CodeIndex;
      /** The most bytes that may be collected. A stream has no limit. */
      limit?: number;
    }
  | {
      kind: 'shuffle';
      write: number;
      router: CodeIndex;
      partitionCount: number;
      codec?: CodeIndex;
    };

/** All that a worker is told about a task, beside its stage's code. */
export interface Program {
  readonly job: number;
  readonly partition: number;
  /** Inputs come before the steps that use them, so a long lineage needs no deep nesting. */
  readonly steps: readonly Step[];
  readonly output: Output;
  /** For the id of each shared variable that the code uses, the read that holds its bytes. */
  readonly variables: ReadonlyMap<number, number>;
  /** The variables that are functions to run once a worker. */
  readonly setups: readonly number[];
  /** For remote files. Absent until the driver has used one. */
  readonly stores?: StoreSettings;
}

/** What a worker says about a task, beside its result. */
export interface Report {
  readonly warnings: string[];
  /** What the task added to each accumulator, by id. */
  readonly updates: [number, unknown][];
  readonly metrics: TaskMetrics;
  readonly readings?: Reading[];
  readonly failure?: Failure;
}
