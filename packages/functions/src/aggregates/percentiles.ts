/** Exact percentiles, which keep every value of a group in memory. */
import { SparkError } from '@firesteel/base';
import {
  arrayType,
  BIGINT,
  compareDoubles,
  dayTimeType,
  DOUBLE,
  isNumeric,
  yearMonthType,
  type DataType,
  type Exact,
  type Value,
} from '@firesteel/columnar';
import type { TypedParameter } from '../binding/declare';
import { byDefault, expectNotNull, outOfRange, type Documentation } from '../binding/parameters';
import type { Expected } from '../coercion/implicit';
import type { CallClauses, FunctionDefinition, OrderingKey } from '../definition';
import { exactFromDouble } from '../numbers/exact';
import { PerGroup, type GroupState } from './accumulators/per-group';
import { aggregate, over, type Aggregation } from './declare';

const MEASURABLE: Expected = ['numeric', 'yearMonth', 'dayTime'];

export const PERCENTAGE: TypedParameter = {
  name: 'percentage',
  type: [DOUBLE, arrayType(DOUBLE)],
  constant: true,
};

/** The percentages that a call asks for, and the shape of its answer: one value, or an array. */
export class Percentages {
  private readonly fractions: number[];
  private readonly isArray: boolean;

  constructor(name: string, given: Value | undefined) {
    this.isArray = Array.isArray(given);
    this.fractions = [given].flat().map((each) => Number(expectNotNull(name, 'percentage', each)));
    const stray = this.fractions.find((fraction) => !(fraction >= 0 && fraction <= 1));
    if (stray !== undefined) throw outOfRange(name, 'percentage', 'from 0 to 1', stray);
  }

  returns(type: DataType): DataType {
    return this.isArray ? arrayType(type) : type;
  }

  answer(valueAt: (fraction: number) => Value): Value {
    const values = this.fractions.map(valueAt);
    return this.isArray && values.length > 0 ? values : (values[0] ?? null);
  }
}

/** Sorted values, of which `at` counts each as often as it occurs, from 0. */
interface Ranking {
  readonly size: number;
  at(rank: number): number;
}

type Method = (ranking: Ranking, fraction: number) => number;

const interpolate: Method = ({ size, at }, fraction) => {
  const position = (size - 1) * fraction;
  const [below, above] = [Math.floor(position), Math.ceil(position)];
  const [low, high] = [at(below), at(above)];
  if (below === above || low === high) return low;
  return low + (position - below) * (high - low);
};

const nearestRank: Method = ({ size, at }, fraction) =>
  at(Math.max(Math.ceil(size * fraction) - 1, 0));

/** Frequencies are kept only once one of them is not 1. */
class Samples implements GroupState {
  private readonly values: number[] = [];
  private frequencies: number[] | null = null;

  constructor(private readonly finish: (ranking: Ranking) => Value) {}

  update(value: Exact, _percentage?: Value, frequency: Exact = 1): void {
    if (frequency < 0) {
      const reason = `A percentile's frequencies cannot be negative, and one is ${frequency}.`;
      throw new SparkError('NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION', reason);
    }
    if (frequency === 0) return;
    if (frequency !== 1) this.frequencies ??= this.values.map(() => 1);
    this.frequencies?.push(Number(frequency));
    this.values.push(Number(value));
  }

  save(part: number): Value {
    return (part === 0 ? this.values : this.frequencies)?.slice() ?? null;
  }

  merge(values: number[], frequencies: number[] | null): void {
    values.forEach((value, i) => this.update(value, null, frequencies?.[i]));
  }

  result(): Value {
    const { values, frequencies } = this;
    if (values.length === 0) return null;
    if (frequencies) return this.finish(weightedRanking(values, frequencies));
    const sorted = Float64Array.from(values).sort();
    return this.finish({ size: sorted.length, at: (rank) => sorted[rank] });
  }
}

/** The sorted value of WITHIN GROUP arrives after the percentage. */
class KeySamples extends Samples {
  override update(_percentage: Value, value: Exact): void {
    super.update(value);
  }

  override merge(values: number[]): void {
    for (const value of values) super.update(value);
  }
}

function weightedRanking(values: number[], frequencies: number[]): Ranking {
  const order = [...values.keys()].sort((a, b) => compareDoubles(values[a], values[b]));
  let size = 0;
  const ends = order.map((index) => (size += frequencies[index]));
  return { size, at: (rank) => values[order[ends.findIndex((end) => end > rank)]] };
}

function reversed({ size, at }: Ranking): Ranking {
  return { size, at: (rank) => at(size - 1 - rank) };
}

/** Numbers are measured as doubles, and intervals in their smallest unit. */
function measured(type: DataType): DataType {
  if (isNumeric(type)) return DOUBLE;
  return type.kind === 'yearMonth' ? yearMonthType() : dayTimeType();
}

function percentiles(
  type: DataType,
  percentages: Percentages,
  method: Method,
  State: typeof Samples = Samples,
): Aggregation {
  const fromDouble = (value: number): Value =>
    isNumeric(type) ? value : exactFromDouble(Math.trunc(value));
  const finish = (ranking: Ranking): Value =>
    percentages.answer((fraction) => fromDouble(method(ranking, fraction)));
  return {
    returns: percentages.returns(measured(type)),
    state: [arrayType(DOUBLE), arrayType(DOUBLE)],
    create: () => new PerGroup(() => new State(finish)),
  };
}

/** The one key of a call's WITHIN GROUP. */
export function soleKey(name: string, { withinGroup }: CallClauses): OrderingKey {
  if (withinGroup?.length === 1) return withinGroup[0];
  throw new SparkError(
    `INVALID_WITHIN_GROUP_EXPRESSION.${withinGroup ? 'WRONG_NUM_ORDERINGS' : 'WITHIN_GROUP_MISSING'}`,
    `This call of \`${name}\` needs WITHIN GROUP (ORDER BY ...) with exactly one key.`,
  );
}

export function withinGroupText(key: string, descending: boolean): string {
  return `WITHIN GROUP (ORDER BY ${key}${descending ? ' DESC' : ''})`;
}

function inverseDistribution(method: Method, documentation: Documentation): FunctionDefinition {
  const descending: Method = (ranking, fraction) => method(reversed(ranking), fraction);
  return aggregate({
    ...documentation,
    parameters: [PERCENTAGE],
    clauses: ['withinGroup'],
    keys: MEASURABLE,
    display([percentage], name, clauses) {
      const key = clauses?.withinGroup?.[0];
      return `${name}(${percentage})${key ? ` ${withinGroupText(key.text, key.descending)}` : ''}`;
    },
    bind({ name, inputs: [percentage, type], constants, clauses }) {
      const directed = soleKey(name, clauses).descending ? descending : method;
      return {
        ...percentiles(type, new Percentages(name, constants[0]), directed, KeySamples),
        inputs: [percentage, measured(type)],
        refusesDistinct: true,
        needsWholePartition: true,
      };
    },
  });
}

export const percentileFunctions: readonly FunctionDefinition[] = [
  aggregate({
    name: 'percentile',
    parameters: [
      { name: 'col', type: MEASURABLE },
      PERCENTAGE,
      { name: 'frequency', type: 'integral', ...byDefault(1, BIGINT) },
    ],
    description:
      'The value below which a share of the values lies, interpolated. `percentage` is from 0 to ' +
      '1, or an array of such. Each row counts `frequency` times.',
    examples: [{ sql: over('percentile(x, array(0.25, 1))', '20, 40'), result: '[25.0, 40.0]' }],
    bind: ({ name, inputs: [type, ...others], constants }) => ({
      ...percentiles(type, new Percentages(name, constants[1]), interpolate),
      inputs: [measured(type), ...others],
    }),
  }),
  aggregate({
    name: 'median',
    parameters: [{ name: 'col', type: MEASURABLE }],
    description: 'The middle value, or the mean of the middle two.',
    examples: [{ sql: over('median(x)', '1, 4, 5, 90'), result: '4.5' }],
    bind: ({ name, inputs: [type] }) => ({
      ...percentiles(type, new Percentages(name, 0.5), interpolate),
      inputs: [measured(type)],
      needsWholePartition: true,
    }),
  }),
  inverseDistribution(interpolate, {
    name: 'percentile_cont',
    description: 'As `percentile`, of the key of WITHIN GROUP.',
    examples: [
      { sql: over('percentile_cont(0.75) WITHIN GROUP (ORDER BY x)', '20, 40'), result: '35.0' },
    ],
  }),
  inverseDistribution(nearestRank, {
    name: 'percentile_disc',
    description: 'The first key of WITHIN GROUP by which that share of the rows has been seen.',
    examples: [
      { sql: over('percentile_disc(0.75) WITHIN GROUP (ORDER BY x)', '20, 40'), result: '40.0' },
    ],
  }),
];
