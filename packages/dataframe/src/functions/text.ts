import { family } from './family';

export const {
  base64,
  initcap,
  lower,
  lcase,
  upper,
  ucase,
  md5,
  sha,
  sha1,
  soundex,
  url_decode,
  url_encode,
} = family(['column'], 'string');

export const { ascii, bit_length, char_length, character_length, length, octet_length } = family(
  ['column'],
  'number',
);

export const { unbase64 } = family(['column'], 'binary');

export const { crc32 } = family(['column'], 'bigint');

export const { ltrim, rtrim, trim } = family(['column'], 'string');

export const { lpad, rpad } = family(['column', 'value', 'value?'], 'string');

export const { left, right, repeat } = family(['column', 'column'], 'string');

export const { replace, substr, substring } = family(['column', 'column', 'column?'], 'string');

export const { regexp_extract, regexp_replace, substring_index, translate } = family(
  ['column', 'value', 'value'],
  'string',
);

export const { split_part } = family(['column', 'column', 'column'], 'string');

export const { contains, endswith, startswith, rlike, regexp_like } = family(
  ['column', 'column'],
  'boolean',
);

export const { instr } = family(['column', 'value'], 'number');

export const { locate } = family(['value', 'column', 'value?'], 'number');

export const { levenshtein } = family(['column', 'column'], 'number');

export const { split } = family(['column', 'value', 'column?'], 'strings');

export const { concat_ws, format_string } = family(['value', '...'], 'string');

export const { get_json_object, sha2 } = family(['column', 'value'], 'string?');

export const { hash } = family(['...'], 'number!');

export const { xxhash64 } = family(['...'], 'bigint!');
