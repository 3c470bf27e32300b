/** Spread, shape, correlation and linear regression. */
import { BIGINT, DOUBLE, type DataType, type Value } from '@firesteel/columnar';
import { expectTypes } from '../binding/declare';
import type { Documentation } from '../binding/parameters';
import type { FunctionDefinition } from '../definition';
import { Counts } from './accumulators/counts';
import {
  CentralMoments,
  CoMoments,
  MOMENT_PARTS,
  PAIR_PARTS,
  type Moments,
  type PairMoments,
} from './accumulators/moments';
import { aggregate, over } from './declare';

function ofValues(
  finish: (moments: Moments) => Value,
  documentation: Documentation,
): FunctionDefinition {
  return aggregate({
    ...documentation,
    parameters: [{ name: 'expr', type: DOUBLE }],
    bind: () => ({
      returns: DOUBLE,
      state: Array<DataType>(MOMENT_PARTS).fill(DOUBLE),
      create: () => new CentralMoments(finish),
    }),
  });
}

const PAIR = [
  { name: 'y', type: DOUBLE },
  { name: 'x', type: DOUBLE },
];

function ofPairs(
  finish: (moments: PairMoments) => Value,
  documentation: Documentation,
): FunctionDefinition {
  return aggregate({
    ...documentation,
    parameters: PAIR,
    bind: () => ({
      returns: DOUBLE,
      state: Array<DataType>(PAIR_PARTS).fill(DOUBLE),
      create: () => new CoMoments(finish),
    }),
  });
}

/** The average of one side of the complete pairs, which is exact for decimals. */
function pairedAverage(side: 0 | 1, documentation: Documentation): FunctionDefinition {
  return {
    ...documentation,
    kind: 'macro',
    parameters: PAIR,
    expand(args, builder) {
      const given = args.map((each) => ({ type: builder.typeOf(each) }));
      const types = expectTypes(documentation.name, given, ['numeric']);
      const numbers = args.map((each, i) => builder.cast(each, types[i]));
      const isPaired = builder.not(builder.isNull(numbers[1 - side]));
      return builder.call('avg', builder.when([[isPaired, numbers[side]]]));
    },
  };
}

const SAMPLE = '1, 5, 9';
const POINTS = '(0, 1), (2, 7), (4, 13), (6, NULL)';

function example(name: string, result: string): Documentation['examples'] {
  return [{ sql: over(`${name}(y, x)`, POINTS), result }];
}

export const statisticsFunctions: readonly FunctionDefinition[] = [
  ofValues(({ count, m2 }) => (count === 1 ? null : m2 / (count - 1)), {
    name: 'var_samp',
    aliases: ['variance'],
    description: 'The variance of a sample. Null for fewer than two values.',
    examples: [{ sql: over('var_samp(x)', SAMPLE), result: '16.0' }],
  }),
  ofValues(({ count, m2 }) => m2 / count, {
    name: 'var_pop',
    description: 'The variance of a whole population.',
    examples: [{ sql: over('var_pop(x)', '1, 7'), result: '9.0' }],
  }),
  ofValues(({ count, m2 }) => (count === 1 ? null : Math.sqrt(m2 / (count - 1))), {
    name: 'stddev_samp',
    aliases: ['stddev', 'std'],
    description: 'The standard deviation of a sample. Null for fewer than two values.',
    examples: [{ sql: over('stddev_samp(x)', SAMPLE), result: '4.0' }],
  }),
  ofValues(({ count, m2 }) => Math.sqrt(m2 / count), {
    name: 'stddev_pop',
    description: 'The standard deviation of a whole population.',
    examples: [{ sql: over('stddev_pop(x)', '1, 7'), result: '3.0' }],
  }),
  ofValues(
    ({ count, m2, m3 }) => (m2 === 0 ? null : (Math.sqrt(count) * m3) / Math.sqrt(m2 ** 3)),
    {
      name: 'skewness',
      description: 'How lopsided the values are about their mean. Null if all are equal.',
      examples: [{ sql: over('round(skewness(x), 3)', '1, 1, 10'), result: '0.707' }],
    },
  ),
  ofValues(({ count, m2, m4 }) => (m2 === 0 ? null : (count * m4) / (m2 * m2) - 3), {
    name: 'kurtosis',
    description: 'The excess kurtosis: 0 for a normal distribution. Null if all values are equal.',
    examples: [{ sql: over('kurtosis(x)', SAMPLE), result: '-1.5' }],
  }),
  ofPairs(({ count, xy }) => (count === 1 ? null : xy / (count - 1)), {
    name: 'covar_samp',
    description: 'The covariance of a sample of pairs.',
    examples: example('covar_samp', '12.0'),
  }),
  ofPairs(({ count, xy }) => xy / count, {
    name: 'covar_pop',
    description: 'The covariance of a whole population of pairs.',
    examples: example('covar_pop', '8.0'),
  }),
  ofPairs(
    ({ count, xx, yy, xy }) => (count === 1 || xx * yy === 0 ? null : xy / Math.sqrt(xx * yy)),
    {
      name: 'corr',
      description: "Pearson's coefficient of correlation. Null if either side is constant.",
      examples: example('corr', '1.0'),
    },
  ),
  aggregate({
    name: 'regr_count',
    parameters: PAIR,
    description: 'The number of complete pairs. The other `regr_` functions use only these.',
    examples: example('regr_count', '3'),
    bind: () => ({ returns: BIGINT, state: [BIGINT], neverNull: true, create: () => new Counts() }),
  }),
  pairedAverage(0, {
    name: 'regr_avgy',
    description: 'The mean of `y`.',
    examples: example('regr_avgy', '7.0'),
  }),
  pairedAverage(1, {
    name: 'regr_avgx',
    description: 'The mean of `x`.',
    examples: example('regr_avgx', '2.0'),
  }),
  ofPairs(({ xx, xy }) => (xx === 0 ? null : xy / xx), {
    name: 'regr_slope',
    description: 'The slope of the least-squares line.',
    examples: example('regr_slope', '3.0'),
  }),
  ofPairs(({ meanX, meanY, xx, xy }) => (xx === 0 ? null : meanY - (xy / xx) * meanX), {
    name: 'regr_intercept',
    description: 'Where the least-squares line crosses `x = 0`.',
    examples: example('regr_intercept', '1.0'),
  }),
  ofPairs(determination, {
    name: 'regr_r2',
    description: 'The share of the variance of `y` that the least-squares line explains.',
    examples: example('regr_r2', '1.0'),
  }),
  ofPairs(({ xx }) => xx, {
    name: 'regr_sxx',
    description: 'The sum of the squared distances of `x` from its mean.',
    examples: example('regr_sxx', '8.0'),
  }),
  ofPairs(({ yy }) => yy, {
    name: 'regr_syy',
    description: 'The sum of the squared distances of `y` from its mean.',
    examples: example('regr_syy', '72.0'),
  }),
  ofPairs(({ xy }) => xy, {
    name: 'regr_sxy',
    description: 'The sum of the products of the distances of `x` and `y` from their means.',
    examples: example('regr_sxy', '24.0'),
  }),
];

function determination({ xx, yy, xy }: PairMoments): Value {
  if (xx === 0) return null;
  return yy === 0 ? 1 : (xy * xy) / (xx * yy);
}
