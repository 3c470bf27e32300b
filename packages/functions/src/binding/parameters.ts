/** Defaults for parameters, and checks of the arguments that must be constant. */
import {
  BOOLEAN,
  INT,
  sameType,
  SMALLINT,
  STRING,
  TINYINT,
  type DataType,
  type Value,
} from '@firesteel/columnar';
import type { SparkError } from '@firesteel/base';
import { castValue } from '../casts/cast';
import { accepts, describeExpected, type Expected } from '../coercion/implicit';
import type {
  Argument,
  Description,
  Environment,
  ExpressionBuilder,
  Parameter,
} from '../definition';
import { expectTypes } from './declare';
import { typeMismatch, unexpectedType } from './errors';

/** What tells apart the functions of a family that one helper defines. */
export type Documentation = Pick<Description, 'name' | 'aliases' | 'description' | 'examples'>;

/** Makes a parameter optional. A null default is a STRING unless `type` says otherwise. */
export function byDefault(
  value: string | number | boolean | null,
  type: DataType = typeOfDefault(value),
): Pick<Parameter, 'optional' | 'default'> {
  return { optional: true, default: { type, value } };
}

function typeOfDefault(value: Value): DataType {
  if (typeof value === 'number') return INT;
  return typeof value === 'boolean' ? BOOLEAN : STRING;
}

/** The value of a constant argument once it is cast to `type`. Undefined if it is not constant. */
export function constantAs(
  argument: Argument,
  type: DataType,
  environment: Environment,
): Value | undefined {
  const { constant } = argument;
  if (!constant || sameType(argument.type, type)) return constant?.value;
  return castValue(constant.value, argument.type, type, environment);
}

/** As `expectStrictly`, for the arguments where Spark refuses even an untyped NULL. */
export function expectExactly(name: string, index: number, type: DataType, wanted: Expected): void {
  if (!accepts(wanted, type)) throw unexpectedType(name, index, describeExpected(wanted), type);
}

/** Checks a macro's arguments, so that an error names it and not the function that it calls. */
export function checkArguments<E>(
  name: string,
  args: readonly E[],
  expected: readonly Expected[],
  builder: ExpressionBuilder<E>,
): void {
  const given = args.map((each) => ({ type: builder.typeOf(each) }));
  expectTypes(name, given, expected);
}

export function expectNotNull<T>(name: string, parameter: string, value: T | null): T {
  if (value !== null) return value;
  throw typeMismatch('UNEXPECTED_NULL', `The \`${parameter}\` of \`${name}\` must not be null.`);
}

/** `range` completes "must be ...". */
export function outOfRange(
  name: string,
  parameter: string,
  range: string,
  value: Value,
): SparkError {
  return typeMismatch(
    'VALUE_OUT_OF_RANGE',
    `The \`${parameter}\` of \`${name}\` must be ${range}, not ${value}.`,
  );
}

/** A constant INT that is neither null nor below `least`. */
export function expectAtLeast(
  name: string,
  parameter: string,
  value: Value | undefined,
  least: number,
): number {
  const number = Number(expectNotNull(name, parameter, value));
  if (number < least) throw outOfRange(name, parameter, `at least ${least}`, number);
  return number;
}

/** A column's name that shows only the first `count` arguments. */
export function displayFirst(count: number): (args: readonly string[], calledAs: string) => string {
  return (args, calledAs) => `${calledAs}(${args.slice(0, count).join(', ')})`;
}

/** The integers that widen to INT. */
export const UP_TO_INT = [TINYINT, SMALLINT, INT];

export function typesOf(args: readonly Argument[]): DataType[] {
  return args.map(({ type }) => type);
}
