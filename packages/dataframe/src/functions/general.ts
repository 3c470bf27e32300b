/** Tests, choices between values, and facts about the session. */
import { family } from './family';

export const { isnull, isnotnull } = family(['column'], 'boolean!');

export const { equal_null } = family(['column', 'column'], 'boolean!');

export const { ifnull, nvl } = family(['column', 'column'], 'either!');

export const { nvl2 } = family(['column', 'column', 'column'], 'choice!');

export const { nullif } = family(['column', 'column'], 'same?');

export const { nullifzero } = family(['column'], 'same?');

export const { zeroifnull } = family(['number'], 'numeric!');

export const { greatest, least } = family(['...'], 'any');

export const { assert_true } = family(['column', 'value errMsg?'], 'null');

export const { raise_error } = family(['value'], 'null');

const { typeof: typeOf } = family(['column'], 'string!');

export { typeOf as typeof };

export const {
  current_catalog,
  current_database,
  current_schema,
  current_timezone,
  current_user,
  input_file_name,
  session_user,
  user,
  version,
} = family([], 'string!');

export const { spark_partition_id } = family([], 'number!');

export const { monotonically_increasing_id } = family([], 'bigint!');
