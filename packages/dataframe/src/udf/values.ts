/** The values that go into a user's function, and those that come out. */
import { SparkError } from '@firesteel/base';
import { field, type Value } from '@firesteel/columnar';
import type { Argument, UserCallParts } from '@firesteel/functions';
import { valueWriter, type ValueWriter } from '../values/incoming';
import { converterFor } from '../values/outgoing';
import { badResult } from './failures';
import { isExactAt, type UserSpec } from './spec';

const PRINTABLE = ['number', 'bigint', 'boolean'];

export function argumentReaders(
  spec: UserSpec,
  args: readonly Argument[],
): UserCallParts['readers'] {
  return args.map(({ type }, place) => {
    return converterFor(type, {
      subject: `Argument ${place + 1} of \`${spec.name}\``,
      remedy: 'Define the function with { exact: true }.',
      exact: isExactAt(spec, place),
    });
  });
}

export function refusePromise(spec: UserSpec, result: unknown, advice: string): void {
  if (typeof (result as PromiseLike<unknown> | undefined)?.then !== 'function') return;
  // Its failure would otherwise end the worker.
  (result as PromiseLike<unknown>).then(undefined, () => {});
  throw badResult(spec, 'ASYNC_FUNCTION_NOT_ALLOWED', `returned a promise. ${advice}`);
}

export const DECLARE_ASYNC = 'Declare it `async`, or give it a `concurrency`.';

/** Checks results against the declared type. As in PySpark, a STRING takes numbers and booleans. */
export function resultWriter(spec: UserSpec, onPromise = DECLARE_ASYNC): ValueWriter {
  const write = valueWriter(field(spec.name, spec.returns));
  const isText = spec.returns.kind === 'string';
  return (result): Value => {
    try {
      return write(isText && PRINTABLE.includes(typeof result) ? String(result) : result);
    } catch (error) {
      if (!(error instanceof SparkError)) throw error;
      refusePromise(spec, result, onPromise);
      throw badResult(spec, error.condition, `gave a value that does not fit. ${error.reason}`);
    }
  };
}
