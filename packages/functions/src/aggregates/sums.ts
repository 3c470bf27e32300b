/** Counts, sums and averages. */
import { SparkError } from '@firesteel/base';
import {
  BIGINT,
  BOOLEAN,
  dayTimeType,
  decimalType,
  DOUBLE,
  isFloating,
  isIntegral,
  MAX_PRECISION,
  yearMonthType,
  type DataType,
  type DecimalType,
  type Exact,
} from '@firesteel/columnar';
import type { Documentation } from '../binding/parameters';
import type { AggregateDefinition, Argument, FunctionDefinition } from '../definition';
import { boundedDecimal, fitsPrecision, rescale } from '../numbers/decimal';
import { divideRounded, fitsInt, fitsLong } from '../numbers/exact';
import { arithmeticOverflow, decimalOverflow } from '../numbers/errors';
import { ConditionalCounts, Counts } from './accumulators/counts';
import { DoubleSums, ExactAverages, ExactSums } from './accumulators/totals';
import { Folds } from './accumulators/values';
import { aggregate, over, type Aggregation } from './declare';

/** Spark leaves room for the sum of ten billion decimals. */
const SUM_DIGITS = 10;
/** The digits that an average gains after the point. */
const AVERAGE_DIGITS = 4;

/** Passes a value that fits `type`. Any other is an error, or null for a `try_` function. */
function rangeCheck(type: DataType, name: string): (value: Exact) => Exact | null {
  const fits = (value: Exact): boolean => {
    if (type.kind === 'decimal') return fitsPrecision(value, type.precision);
    return type.kind === 'yearMonth' ? fitsInt(value) : fitsLong(value);
  };
  return (value) => {
    if (fits(value)) return value;
    if (name.startsWith('try_')) return null;
    if (type.kind === 'decimal') throw decimalOverflow(value, type);
    if (type.kind === 'bigint') throw arithmeticOverflow(`\`${name}\``, `try_${name}`);
    throw new SparkError(
      'INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION',
      `The sum is too long for an interval. Use \`try_${name}\` to get null instead.`,
    );
  };
}

/** The types of the parts that `ExactSums` saves. Only the widest decimals need a second. */
function exactSumState(input: DataType): DataType[] {
  const digits = decimalType(MAX_PRECISION, 0);
  const isWide = input.kind === 'decimal' && input.precision + SUM_DIGITS > MAX_PRECISION;
  return isWide ? [digits, BIGINT] : [digits];
}

function onDoubles(finish: (total: number, count: number) => number): Aggregation {
  return {
    inputs: [DOUBLE],
    returns: DOUBLE,
    state: [DOUBLE, DOUBLE],
    create: () => new DoubleSums(finish),
  };
}

function sumType(input: DataType): DataType {
  if (input.kind === 'decimal') return boundedDecimal(input.precision + SUM_DIGITS, input.scale);
  return isIntegral(input) ? BIGINT : input;
}

function bindSum(name: string, input: DataType): Aggregation {
  if (isFloating(input)) return onDoubles((total) => total);
  const returns = sumType(input);
  const check = rangeCheck(returns, name);
  return { returns, state: exactSumState(input), create: () => new ExactSums(check) };
}

function bindAverage(name: string, input: DataType): Aggregation {
  if (isFloating(input) || isIntegral(input)) return onDoubles((total, count) => total / count);
  const state = [DOUBLE, ...exactSumState(input)];
  if (input.kind === 'decimal') return { ...decimalAverage(name, input), state };
  const check = rangeCheck(input, name);
  const finish = (total: Exact, count: number): Exact | null =>
    check(total) === null ? null : divideRounded(total, count);
  const returns = input.kind === 'yearMonth' ? yearMonthType() : dayTimeType();
  return { returns, state, create: () => new ExactAverages(finish) };
}

function decimalAverage(name: string, input: DecimalType): Omit<Aggregation, 'state'> {
  const returns = boundedDecimal(input.precision + AVERAGE_DIGITS, input.scale + AVERAGE_DIGITS);
  const check = rangeCheck(returns, name);
  const finish = (total: Exact, count: number): Exact | null =>
    check(divideRounded(rescale(total, input.scale, returns.scale), count));
  return { returns, create: () => new ExactAverages(finish) };
}

function summing(
  bind: (name: string, input: DataType) => Aggregation,
  documentation: Documentation,
): AggregateDefinition {
  const definition = aggregate({
    ...documentation,
    parameters: [{ name: 'expr', type: ['numeric', 'yearMonth', 'dayTime'] }],
    bind: ({ name, inputs }) => bind(name, inputs[0]),
  });
  // Spark adds up timestamps as their seconds, though it casts no other argument that way.
  const asNumber = (given: Argument): Argument =>
    given.type.kind === 'timestamp' ? { type: DOUBLE } : given;
  return { ...definition, bind: (args, ...rest) => definition.bind(args.map(asNumber), ...rest) };
}

const COUNTING = { returns: BIGINT, state: [BIGINT], neverNull: true };

export const sumFunctions: readonly FunctionDefinition[] = [
  aggregate({
    name: 'count',
    parameters: [{ name: 'exprs', type: 'any', optional: true, variadic: true }],
    description: 'The number of rows in which no argument is null. `count(*)` counts all rows.',
    examples: [{ sql: over('count(*), count(x)', '4, NULL, 4'), result: '3 | 2' }],
    bind: () => ({ ...COUNTING, takesUtf8: true, create: () => new Counts() }),
  }),
  aggregate({
    name: 'count_if',
    parameters: [{ name: 'expr', type: BOOLEAN }],
    description: 'The number of rows for which the condition is true.',
    examples: [{ sql: over('count_if(x > 4)', '3, 6, 9, NULL'), result: '2' }],
    bind: () => ({ ...COUNTING, create: () => new ConditionalCounts() }),
  }),
  summing(bindSum, {
    name: 'sum',
    description: 'The sum of numbers or intervals. It is an error if it overflows its type.',
    examples: [{ sql: over('sum(x)', '1.25, 2.50, NULL'), result: '3.75' }],
  }),
  summing(bindSum, {
    name: 'try_sum',
    description: 'As `sum`, but null on overflow.',
    examples: [
      { sql: over('try_sum(x)', '9000000000000000000, 900000000000000000'), result: 'NULL' },
    ],
  }),
  summing(bindAverage, {
    name: 'avg',
    aliases: ['mean'],
    description: 'The mean of numbers or intervals. That of decimals has four more decimal places.',
    examples: [{ sql: over('avg(x)', '1.0, 2.0, 2.0'), result: '1.66667' }],
  }),
  summing(bindAverage, {
    name: 'try_avg',
    description: 'As `avg`, but null on overflow.',
    examples: [{ sql: over('try_avg(x)', '3, 4'), result: '3.5' }],
  }),
  aggregate({
    name: 'product',
    parameters: [{ name: 'expr', type: DOUBLE }],
    description: 'The product of the values, as a DOUBLE.',
    examples: [{ sql: over('product(x)', '2, 3, 7'), result: '42.0' }],
    bind: () => ({
      returns: DOUBLE,
      state: [DOUBLE],
      create: () => new Folds<number>((a, b) => a * b),
    }),
  }),
];
