/** Aggregates that trade exactness for bounded memory. */
import {
  arrayType,
  BIGINT,
  BINARY,
  comparatorFor,
  DATE,
  DOUBLE,
  field,
  INT,
  structType,
  type DataType,
  type Value,
} from '@firesteel/columnar';
import { byDefault, displayFirst, expectAtLeast, outOfRange } from '../binding/parameters';
import type { Expected } from '../coercion/implicit';
import type { FunctionDefinition } from '../definition';
import { hasherFor } from '../hashing/hasher';
import { XXHASH64 } from '../hashing/xxhash64';
import { exactFromDouble } from '../numbers/exact';
import { Histogram } from './accumulators/histogram';
import { HyperLogLog } from './accumulators/hyperloglog';
import { PerGroup, rowsType } from './accumulators/per-group';
import { QuantileSummary } from './accumulators/quantile-summary';
import { aggregate, over } from './declare';
import { PERCENTAGE, Percentages } from './percentiles';

const ON_A_SCALE: Expected = ['numeric', DATE, 'anyTimestamp', 'yearMonth', 'dayTime'];

function registerIndexBits(name: string, deviation: Value = 0.05): number {
  const bits = Math.ceil(2 * Math.log2(1.106 / Number(deviation)));
  if (bits >= 4 && bits <= 24) return bits;
  throw outOfRange(name, 'relativeSD', 'from 0.0003 to 0.39', deviation);
}

/** Turns a bin's centre, which is computed on a value's stored number, back into such a value. */
function centreAs(type: DataType): (centre: number) => Value {
  if (type.kind === 'double') return (centre) => centre;
  if (type.kind === 'float') return Math.fround;
  const whole = type.kind === 'decimal' ? Math.round : Math.trunc;
  return (centre) => exactFromDouble(whole(centre));
}

export const approximateFunctions: readonly FunctionDefinition[] = [
  aggregate({
    name: 'approx_count_distinct',
    parameters: [
      { name: 'expr', type: 'any' },
      { name: 'relativeSD', type: DOUBLE, optional: true, constant: true },
    ],
    description:
      'An estimate of the number of distinct values, by HyperLogLog. Its relative standard ' +
      'deviation is `relativeSD`, or 0.05.',
    examples: [{ sql: 'SELECT approx_count_distinct(id % 7) FROM range(500)', result: '7' }],
    ignoresDuplicates: true,
    display: displayFirst(1),
    bind({ name, inputs, constants }) {
      const bits = registerIndexBits(name, constants[1]);
      const hash = hasherFor(inputs[0], XXHASH64);
      return {
        returns: BIGINT,
        state: [BINARY],
        takesUtf8: true,
        neverNull: true,
        create: () => new PerGroup(() => new HyperLogLog(bits, hash)),
      };
    },
  }),
  aggregate({
    name: 'percentile_approx',
    aliases: ['approx_percentile'],
    parameters: [
      { name: 'col', type: ON_A_SCALE },
      PERCENTAGE,
      { name: 'accuracy', type: 'integral', constant: true, ...byDefault(10_000) },
    ],
    description:
      'One of the values, whose rank is within `1 / accuracy` of `percentage`, which is from 0 ' +
      'to 1, or an array of such.',
    examples: [{ sql: 'SELECT percentile_approx(id, 0.9) FROM range(1, 101)', result: '90' }],
    bind({ name, inputs: [type], constants }) {
      const percentages = new Percentages(name, constants[1]);
      const error = 1 / expectAtLeast(name, 'accuracy', constants[2], 1);
      const compare = comparatorFor(type);
      const summary = (): QuantileSummary =>
        new QuantileSummary(compare, error, (quantile) => percentages.answer(quantile));
      return {
        returns: percentages.returns(type),
        state: [rowsType([type, DOUBLE, DOUBLE])],
        create: () => new PerGroup(summary),
      };
    },
  }),
  aggregate({
    name: 'histogram_numeric',
    parameters: [
      { name: 'expr', type: ON_A_SCALE },
      { name: 'nb', type: INT, constant: true },
    ],
    description: 'A histogram of `nb` bins of uneven width, each with a centre `x` and height `y`.',
    examples: [
      { sql: over('histogram_numeric(x, 2)', '2, 4, 50'), result: '[{3, 2.0}, {50, 1.0}]' },
    ],
    bind({ name, inputs: [type], constants }) {
      const bins = expectAtLeast(name, 'nb', constants[1], 2);
      return {
        returns: arrayType(structType([field('x', type), field('y', DOUBLE)])),
        state: [rowsType([DOUBLE, DOUBLE])],
        create: () => new PerGroup(() => new Histogram(bins, centreAs(type))),
      };
    },
  }),
];
