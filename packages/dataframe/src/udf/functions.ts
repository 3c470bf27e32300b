/** `F.udf`, `F.udaf` and `F.udtf`. */
import type { RowOfSchema } from '../typing/schema';
import { columnFunction, tableFunction } from './callables';
import { declare } from './declare';
import { frameInRunningSession } from './registration';
import type {
  Aggregator,
  ResultFor,
  TableCode,
  TypeArgument,
  UdafOptions,
  UdfOptions,
  UserDefinedFunction,
  UserDefinedTableFunction,
  ValueFor,
} from './typing';

/**
 * Makes a function of columns from a function of values, which may be async and may use outer
 * variables. It sees a null as `null`. `returnType` is STRING unless given.
 */
export function udf<
  Args extends unknown[],
  Result extends ResultFor<T>,
  const T extends TypeArgument | undefined = undefined,
>(
  f: (...args: Args) => Result | PromiseLike<Result>,
  ...rest: [returnType?: T, options?: UdfOptions] | [options: UdfOptions & { returnType?: T }]
): UserDefinedFunction<Args, ValueFor<T, Result>> {
  return columnFunction(declare('udf', f, rest));
}

/** Makes an aggregate function, for `agg` and for windows. */
export function udaf<State, Args extends unknown[], const T extends TypeArgument, Result = State>(
  aggregator: Aggregator<State, Args, Result>,
  returnType: T,
  options?: UdafOptions,
): UserDefinedFunction<Args, ValueFor<T, Result>> {
  return columnFunction(declare('udaf', aggregator, [returnType, options]));
}

/** Makes a function that gives any number of rows, as objects or tuples, for each call. */
export function udtf<Args extends unknown[], const Schema extends TypeArgument>(
  f: TableCode<Args, Schema>,
  ...rest:
    [returnType: Schema, options?: UdfOptions] | [options: UdfOptions & { returnType: Schema }]
): UserDefinedTableFunction<Args, RowOfSchema<Schema>> {
  return tableFunction(declare('udtf', f, rest), frameInRunningSession);
}
