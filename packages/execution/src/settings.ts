import { defineSetting, parseByteSize, parsePositiveInteger } from '@firesteel/base';

export const SHUFFLE_PARTITIONS = defineSetting({
  key: 'spark.sql.shuffle.partitions',
  description:
    "The number of partitions after a query's shuffles. Unset: it follows the data's size.",
  parse: parsePositiveInteger,
});

export const BROADCAST_THRESHOLD = defineSetting({
  key: 'spark.sql.autoBroadcastJoinThreshold',
  description:
    'The largest side of a join, in memory, that all tasks share as one table. -1: none.',
  fallback: '256m',
  parse: parseByteSize,
});

export const RECURSION_ROW_LIMIT = defineSetting({
  key: 'spark.sql.cteRecursionRowLimit',
  description: 'The most rows that a recursive CTE may give.',
  fallback: '1000000',
  parse: parsePositiveInteger,
});
