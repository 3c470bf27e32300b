/** Window functions that read other rows of the partition. */
import { SparkError } from '@firesteel/base';
import { INT, VOID, type DataType, type Exact, type Value } from '@firesteel/columnar';
import { skipsNulls } from '../aggregates/picks';
import { expectStrictly, expectTypes } from '../binding/declare';
import {
  byDefault,
  constantAs,
  displayFirst,
  expectAtLeast,
  expectNotNull,
  typesOf,
  type Documentation,
} from '../binding/parameters';
import type { WindowDefinition, WindowPartition } from '../definition';
import { subtractExact } from '../numbers/exact';
import { inOrder, ROWS_SO_FAR } from './ranking';

const IGNORE_NULLS = { name: 'ignoreNulls', optional: true, constant: true };

/** Finds the row that is `count` rows on from `row`, or back if negative, counting some rows only. */
type Walk = (row: number, count: number) => number;

const OUTSIDE = -1;

function walker(partition: WindowPartition, onlyValues: boolean): Walk {
  const { size } = partition;
  if (!onlyValues) return (row, count) => (row + count < size ? row + count : OUTSIDE);
  const rowsWithValue: number[] = [];
  const countBefore = new Int32Array(size + 1);
  for (let row = 0; row < size; row++) {
    if (partition.argument(0, row) !== null) rowsWithValue.push(row);
    countBefore[row + 1] = rowsWithValue.length;
  }
  return (row, count) => {
    if (count === 0) return row;
    const index = count > 0 ? countBefore[row + 1] + count - 1 : countBefore[row] + count;
    return rowsWithValue[index] ?? OUTSIDE;
  };
}

function shifting(direction: 1 | -1, documentation: Documentation): WindowDefinition {
  const { name } = documentation;
  return {
    ...documentation,
    kind: 'window',
    parameters: [
      { name: 'input' },
      { name: 'offset', constant: true, ...byDefault(1) },
      { name: 'default', ...byDefault(null, VOID) },
      IGNORE_NULLS,
    ],
    clauses: ['ignoreNulls'],
    display: displayFirst(3),
    displayFrame([, offset]) {
      const steps = /^-?\d+$/.test(offset) ? direction * Number(offset) : offset;
      return `ROWS BETWEEN ${steps} FOLLOWING AND ${steps} FOLLOWING`;
    },
    bind(args, environment, clauses) {
      const [{ type }, offset, , flag] = args;
      const inputs = expectTypes(name, args, ['any', INT, type, 'any']);
      const distance = Number(expectNotNull(name, 'offset', constantAs(offset, INT, environment)));
      const onlyValues = skipsNulls(name, flag?.constant?.value, clauses.ignoreNulls);
      return {
        inputs,
        returns: type,
        open(partition) {
          const walk = walker(partition, onlyValues);
          return (row) => {
            const source = walk(row, direction * distance);
            return source < 0 ? partition.argument(2, row) : partition.argument(0, source);
          };
        },
      };
    },
  };
}

const nthValue: WindowDefinition = {
  kind: 'window',
  name: 'nth_value',
  parameters: [{ name: 'input' }, { name: 'offset', constant: true }, IGNORE_NULLS],
  description: 'The value in the row at `offset` in the frame, from 1. Null if there is none.',
  examples: [{ sql: inOrder('nth_value(x, 2)', '5, 6, 8'), result: '5 | NULL\n6 | 6\n8 | 6' }],
  clauses: ['ignoreNulls'],
  takesFrame: true,
  display([input, offset, flag], _, clauses) {
    const skips = clauses?.ignoreNulls ?? flag === 'true';
    return `nth_value(${input}, ${offset})${skips ? ' ignore nulls' : ''}`;
  },
  bind(args, environment, clauses) {
    const [{ type }, offset, flag] = args;
    const inputs = expectTypes('nth_value', args, ['any', INT, 'any']);
    const place = expectAtLeast('nth_value', 'offset', constantAs(offset, INT, environment), 1);
    const onlyValues = skipsNulls('nth_value', flag?.constant?.value, clauses.ignoreNulls);
    return {
      inputs,
      returns: type,
      open(partition) {
        const walk = walker(partition, onlyValues);
        return (row) => {
          const source = walk(partition.frameStart(row) - 1, place);
          const isInFrame = source >= 0 && source < partition.frameEnd(row);
          return isInFrame ? partition.argument(0, source) : null;
        };
      },
    };
  },
};

type Reading = Exact | null;

/** The difference of two counts, the larger first, always fits their type. */
function difference(type: DataType, later: Exact, earlier: Exact): Exact {
  if (type.kind === 'double') return Number(later) - Number(earlier);
  if (type.kind === 'float') return Math.fround(Number(later) - Number(earlier));
  return subtractExact(later, earlier);
}

function counterDifferences(
  partition: WindowPartition,
  [type, startType]: readonly DataType[],
): (row: number) => Value {
  let [lastValue, lastStart]: Reading[] = [null, null];
  return (row) => {
    const value = partition.argument(0, row) as Reading;
    const start = startType ? (partition.argument(1, row) as Reading) : null;
    if (value === null) return null;
    if (value < 0) {
      const reason = 'The values of `counter_diff` are counts, and cannot be negative.';
      throw new SparkError('COUNTER_DIFF_NEGATIVE_COUNTER_VALUE', reason);
    }
    const [previous, startedAt] = [lastValue, lastStart];
    [lastValue, lastStart] = [value, start];
    if (start !== null && startedAt !== null && start !== startedAt) {
      if (start > startedAt) return null;
      const reason = "A counter's start time went back. Order the window by time.";
      throw new SparkError('COUNTER_DIFF_START_TIME_DECREASED', reason);
    }
    return previous === null || value < previous ? null : difference(type, value, previous);
  };
}

const counterDiff: WindowDefinition = {
  kind: 'window',
  name: 'counter_diff',
  parameters: [{ name: 'value' }, { name: 'start_time', optional: true }],
  description:
    "How much a running count has grown since the previous row. Null for a partition's first " +
    'value and after a reset: when the count falls, or `start_time` moves on.',
  examples: [{ sql: inOrder('counter_diff(x)', '5, 6, 9'), result: '5 | NULL\n6 | 1\n9 | 3' }],
  displayFrame: () => ROWS_SO_FAR,
  bind(args) {
    const [type, startType] = typesOf(args);
    expectStrictly('counter_diff', 0, type, 'numeric');
    if (startType) expectStrictly('counter_diff', 1, startType, 'anyTimestamp');
    const inputs = expectTypes('counter_diff', args, ['numeric', 'anyTimestamp']);
    return {
      inputs,
      returns: inputs[0],
      open: (partition) => counterDifferences(partition, inputs),
    };
  },
};

export const neighbourFunctions: readonly WindowDefinition[] = [
  shifting(-1, {
    name: 'lag',
    description: 'The value `offset` rows before this one, or `default` if there is no such row.',
    examples: [{ sql: inOrder('lag(x)', '5, 8'), result: '5 | NULL\n8 | 5' }],
  }),
  shifting(1, {
    name: 'lead',
    description: 'The value `offset` rows after this one, or `default` if there is no such row.',
    examples: [{ sql: inOrder('lead(x, 1, 0)', '5, 8'), result: '5 | 8\n8 | 0' }],
  }),
  nthValue,
  counterDiff,
];
