/** Calls functions and casts on typed constants, without the planner. */
import { SparkError } from '@firesteel/base';
import { STRING, toExact, type DataType, type Value } from '@firesteel/columnar';
import { castValue, findAnyFunction, invoke, type ScalarDefinition } from '../../src';

export interface Typed {
  type: DataType;
  value: Value;
}

export const environment = {
  timeZone: 'America/New_York',
  now: 1_700_000_000_000_000,
  database: 'default',
  user: 'test',
  partition: 0,
};

export function cast({ type, value }: Typed, to: DataType, mode?: 'try' | 'store'): Typed {
  return { type: to, value: castValue(value, type, to, environment, mode) };
}

export function of(type: DataType, text: string | number): Typed {
  return cast({ type: STRING, value: String(text) }, type);
}

export function exact(type: DataType, value: bigint): Typed {
  return { type, value: toExact(value) };
}

export function text(typed: Typed) {
  return cast(typed, STRING).value;
}

export function call(name: string, ...given: (Typed | string)[]): Typed {
  const args = given.map((each) => (typeof each === 'string' ? of(STRING, each) : each));
  const binding = (findAnyFunction(name) as ScalarDefinition).bind(
    args.map(({ type, value }) => ({ type, constant: { value } })),
    environment,
  );
  const values = args.map((each, index) => cast(each, binding.inputs[index]).value);
  return { type: binding.returns, value: invoke(binding, binding.inputs, values) };
}

/** What `compute` returns, or the condition of its error up to the first dot. */
export function outcome(compute: () => unknown) {
  try {
    return compute();
  } catch (error) {
    if (error instanceof SparkError) return error.condition.split('.')[0];
    throw error;
  }
}
