/** Compiles generated source, and keeps the result so that V8's optimized code for it lives on. */

/** A compiled loop holds no state. All that belongs to a task comes in through its arguments. */
type Loop = (constants: readonly unknown[], ...rest: unknown[]) => unknown;

export interface Program {
  readonly loop: Loop;
  /** The kernels that the loop ran with last, by their place among its constants. */
  kernels?: { readonly pipeline: string; readonly constants: ReadonlyMap<number, unknown> };
}

/** How many programs a thread keeps. */
const CAPACITY = 256;

const programs = new Map<string, Program>();

/** The one place that turns text into code. No text of a user's ever gets into `source`. */
function compile(source: string): Loop {
  // eslint-disable-next-line no-new-func
  return new Function(`'use strict'; return ${source}`)() as Loop;
}

export function programFor(source: string): Program {
  const program = programs.get(source) ?? { loop: compile(source) };
  programs.delete(source);
  programs.set(source, program);
  if (programs.size > CAPACITY) programs.delete(programs.keys().next().value!);
  return program;
}
