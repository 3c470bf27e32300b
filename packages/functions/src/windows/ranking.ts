/** Window functions that depend only on a row's place in its partition. */
import { DOUBLE, INT, type DataType } from '@firesteel/columnar';
import {
  byDefault,
  expectAtLeast,
  expectExactly,
  typesOf,
  type Documentation,
} from '../binding/parameters';
import type { WindowBinding, WindowDefinition, WindowPartition } from '../definition';

export const ROWS_SO_FAR = 'ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW';

/** A query over the given values of a column `x`, in their order, for an example. */
export function inOrder(call: string, values: string): string {
  return `SELECT x, ${call} OVER (ORDER BY x) FROM VALUES ${values} AS t(x) ORDER BY x`;
}

function numbering(
  returns: DataType,
  open: WindowBinding['open'],
  documentation: Documentation,
): WindowDefinition {
  return {
    ...documentation,
    kind: 'window',
    parameters: [],
    displayFrame: () => ROWS_SO_FAR,
    bind: (args) => ({ inputs: typesOf(args), returns, neverNull: true, open }),
  };
}

/** Spark lets the rank functions take arguments, and ignores them. */
function ranking(definition: WindowDefinition): WindowDefinition {
  return {
    ...definition,
    parameters: [{ name: 'ignored', optional: true, variadic: true }],
    display: () => `${definition.name.toUpperCase()}()`,
  };
}

function denseRanks(partition: WindowPartition): (row: number) => number {
  let rank = 0;
  return (row) => (partition.peersStart(row) === row ? ++rank : rank);
}

function percentRanks(partition: WindowPartition): (row: number) => number {
  return (row) => partition.peersStart(row) / Math.max(partition.size - 1, 1);
}

/** The first `size % buckets` tiles have one row more than the others. */
function tiles(size: number, buckets: number): (row: number) => number {
  const small = Math.floor(size / buckets);
  const largeTiles = size % buckets;
  const inLargeTiles = largeTiles * (small + 1);
  return (row) =>
    1 + Math.floor(row < inLargeTiles ? row / (small + 1) : (row - largeTiles) / small);
}

const TIED = '5, 5, 8';

export const rankingFunctions: readonly WindowDefinition[] = [
  numbering(INT, () => (row) => row + 1, {
    name: 'row_number',
    description: "The row's place in its partition, from 1.",
    examples: [{ sql: inOrder('row_number()', '8, 5'), result: '5 | 1\n8 | 2' }],
  }),
  ranking(
    numbering(INT, (partition) => (row) => partition.peersStart(row) + 1, {
      name: 'rank',
      description: 'One more than the number of rows that sort before this one. Ties leave gaps.',
      examples: [{ sql: inOrder('rank()', TIED), result: '5 | 1\n5 | 1\n8 | 3' }],
    }),
  ),
  ranking(
    numbering(INT, denseRanks, {
      name: 'dense_rank',
      description: 'As `rank`, but without gaps.',
      examples: [{ sql: inOrder('dense_rank()', TIED), result: '5 | 1\n5 | 1\n8 | 2' }],
    }),
  ),
  ranking(
    numbering(DOUBLE, percentRanks, {
      name: 'percent_rank',
      description: 'The rank, scaled to run from 0 to 1.',
      examples: [
        { sql: inOrder('percent_rank()', '5, 6, 8'), result: '5 | 0.0\n6 | 0.5\n8 | 1.0' },
      ],
    }),
  ),
  {
    ...numbering(DOUBLE, (partition) => (row) => partition.peersEnd(row) / partition.size, {
      name: 'cume_dist',
      description: 'The share of the rows that sort before this one or tie with it.',
      examples: [{ sql: inOrder('cume_dist()', '5, 8'), result: '5 | 0.5\n8 | 1.0' }],
    }),
    displayFrame: () => 'RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW',
  },
  {
    kind: 'window',
    name: 'ntile',
    parameters: [{ name: 'buckets', constant: true, ...byDefault(1) }],
    description: "The row's bucket, from 1, when the partition is cut into that many even runs.",
    examples: [{ sql: inOrder('ntile(2)', '5, 6, 8'), result: '5 | 1\n6 | 1\n8 | 2' }],
    displayFrame: () => ROWS_SO_FAR,
    bind([{ type, constant }]) {
      expectExactly('ntile', 0, type, INT);
      const buckets = expectAtLeast('ntile', 'buckets', constant?.value, 1);
      return {
        inputs: [INT],
        returns: INT,
        neverNull: true,
        open: (partition) => tiles(partition.size, buckets),
      };
    },
  },
];
