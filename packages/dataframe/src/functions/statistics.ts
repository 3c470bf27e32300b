import type { CallNode } from '@firesteel/planner';
import { family } from './family';

/** `listagg_distinct(x)` is `listagg(DISTINCT x)`. */
function distinctly(call: CallNode): CallNode {
  return { ...call, name: call.name.replace('_distinct', ''), distinct: true };
}

export const {
  kurtosis,
  product,
  skewness,
  std,
  stddev,
  stddev_pop,
  stddev_samp,
  var_pop,
  var_samp,
  variance,
} = family(['number'], 'number?');

export const {
  corr,
  covar_pop,
  covar_samp,
  regr_intercept,
  regr_r2,
  regr_slope,
  regr_sxx,
  regr_sxy,
  regr_syy,
} = family(['number', 'number'], 'number?');

export const { median } = family(['number'], 'number?');

export const { first, last } = family(['column', 'value ignorenulls?'], 'same?');

export const { any_value, first_value, last_value } = family(
  ['column', 'value ignoreNulls?'],
  'same?',
);

export const { max_by, min_by } = family(['column', 'column', 'value k?'], 'picked?');

export const { mode } = family(['column', 'value deterministic?'], 'same?');

export const { bool_and, bool_or, every, some } = family(['column'], 'boolean?');

export const { count_if } = family(['column'], 'bigint!');

export const { approx_count_distinct } = family(['column', 'value rsd?'], 'bigint!');

export const { array_agg, collect_list, collect_set } = family(['column'], 'collected!');

export const { collect_union } = family(['column'], 'compacted!');

export const { regr_avgx, regr_avgy } = family(['number', 'number'], 'numeric?');

export const { regr_count } = family(['number', 'number'], 'bigint!');

export const { try_sum } = family(['number'], 'total?');

export const { try_avg } = family(['number'], 'mean?');

export const { bit_and, bit_or, bit_xor } = family(['number'], 'total?');

export const { approx_percentile, percentile_approx } = family(
  ['column', 'value', 'value accuracy?'],
  'quantile?',
);

export const { percentile } = family(['number', 'value', 'value frequency?'], 'percentile?');

export const { listagg, string_agg } = family(['column', 'value delimiter?'], 'spliced?');

const joinedOnce = family(['column', 'value delimiter?'], 'spliced?', distinctly);

/** The different values, joined by a delimiter. */
export const listagg_distinct = joinedOnce.listagg_distinct;

/** The same as `listagg_distinct`. */
export const string_agg_distinct = joinedOnce.string_agg_distinct;

export const { vector_avg, vector_sum } = family(['column'], 'numbers?');

/** With grouping sets: 1 in the rows that total over this key, and otherwise 0. */
export const grouping = family(['column'], 'number!').grouping;

/** With grouping sets: a number that has one bit of `grouping` for each key. */
export const grouping_id = family(['...'], 'bigint!').grouping_id;
