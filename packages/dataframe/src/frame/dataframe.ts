import { expectFunction } from '../arguments';
import type { ExactRow, PlainRow, Row, Settled } from '../typing/rows';
import { queryOf, type FrameCore } from './core';
import { FrameKeeping } from './keeping';

/** The DataFrame whose exact row type is `X`. */
export type Frame<X> = DataFrame<PlainRow<Settled<X>>, Settled<X>>;

/**
 * A table of rows of type `R`. Transformations are lazy, and actions return promises.
 *
 * `X` is the type of the same rows with `{ exact: true }`. There is seldom a need to write it.
 */
export class DataFrame<out R = Row, out X = ExactRow<R>> extends FrameKeeping<R, X> {
  /** Calls `step(this, ...args)`, so that steps of your own can stand in a chain. */
  transform<Self, Args extends unknown[], Result extends FrameCore<unknown, unknown>>(
    this: Self,
    step: (frame: Self, ...args: Args) => Result,
    ...args: Args
  ): Result {
    const result = expectFunction('step', step)(this, ...args);
    queryOf("the step's result", result);
    return result;
  }
}
