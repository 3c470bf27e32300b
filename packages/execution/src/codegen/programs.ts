/** Compiles generated source, and keeps the result so that V8's optimized code for it lives on. */

/** A compiled loop holds no state. All that belongs to a task comes in through its arguments. */
type Loop = (constants: readonly unknown[], ...rest: unknown[]) => unknown;

export interface Program {
  readonly loop: Loop;
  /** How many rows it has been given on this thread. */
  rows: number;
  /** The kernels that the loop ran with last, by their place among its constants. */
  kernels?: { readonly pipeline: string; readonly constants: ReadonlyMap<number, unknown> };
}

/** How many programs a thread keeps. */
const CAPACITY = 256;

const WARM_ROWS = 2 ** 20;
const COLD_STRIDE = 128;
const WARM_STRIDE = 4096;

const programs = new Map<string, Program>();

/**
 * How many rows to give a loop at a time. V8 compiles a long-running call on its own, and then again
 * for later calls. Calls that are short at first spare it the former.
 */
export function strideOf({ rows }: Program): number {
  return rows < WARM_ROWS ? COLD_STRIDE : WARM_STRIDE;
}

/**
 * For an array that a loop reads. What `map` returns is of one kind inside V8 until the caller is
 * optimized, and then of another, for which the loop would be compiled again. A spread keeps the kind.
 */
export function packed<T>(array: readonly T[]): T[] {
  const copy: T[] = [];
  for (const element of array) copy.push(element);
  return copy;
}

/** The one place that turns text into code. No text of a user's ever gets into `source`. */
function compile(source: string): Loop {
  // eslint-disable-next-line no-new-func
  return new Function(`'use strict'; return ${source}`)() as Loop;
}

export function programFor(source: string): Program {
  const program = programs.get(source) ?? { loop: compile(source), rows: 0 };
  programs.delete(source);
  programs.set(source, program);
  if (programs.size > CAPACITY) programs.delete(programs.keys().next().value!);
  return program;
}
