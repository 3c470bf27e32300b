import { family } from './family';

export const {
  kurtosis,
  skewness,
  std,
  stddev,
  stddev_pop,
  stddev_samp,
  var_pop,
  var_samp,
  variance,
} = family(['number'], 'number?');

export const { corr, covar_pop, covar_samp } = family(['number', 'number'], 'number?');

export const { median } = family(['number'], 'number?');

export const { any_value, first, last } = family(['column', 'value?'], 'same?');

export const { max_by, min_by } = family(['column', 'column'], 'same?');

export const { mode } = family(['column'], 'same?');

export const { bool_and, bool_or, every, some } = family(['column'], 'boolean?');

export const { count_if } = family(['column'], 'bigint!');

export const { approx_count_distinct } = family(['column', 'value?'], 'bigint!');

export const { array_agg, collect_list, collect_set } = family(['column'], 'collected!');
