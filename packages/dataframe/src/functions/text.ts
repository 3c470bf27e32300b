import { defaulting, family, seeded } from './family';

export const {
  base64,
  char,
  initcap,
  lower,
  lcase,
  upper,
  ucase,
  md5,
  make_valid_utf8,
  quote,
  sha,
  sha1,
  soundex,
  to_base32,
  url_decode,
  url_encode,
  validate_utf8,
} = family(['column'], 'string');

export const { ascii, bit_length, char_length, character_length, length, octet_length } = family(
  ['column'],
  'number',
);

export const { from_base32, unbase64 } = family(['column'], 'binary');

export const { crc32 } = family(['column'], 'bigint');

export const { ltrim, rtrim, trim } = family(['column', 'column trim?'], 'string', (call) => {
  return { ...call, args: call.args.toReversed() };
});

export const { btrim } = family(['column', 'column trim?'], 'string');

export const { lpad, rpad } = family(['column', 'value', 'value pad?'], 'string');

export const { left, right, repeat } = family(['column', 'column'], 'string');

export const { substr, substring } = family(['column', 'column', 'column len?'], 'string');

export const { replace } = family(['column', 'column', 'column replace?'], 'string');

export const { regexp_replace } = family(['column', 'value', 'value', 'value position?'], 'string');

export const { regexp_extract, substring_index, translate } = family(
  ['column', 'value', 'value'],
  'string',
);

export const { split_part } = family(['column', 'column', 'column'], 'string');

export const { contains, endswith, startswith, rlike, regexp, regexp_like } = family(
  ['column', 'column'],
  'boolean',
);

export const { instr } = family(
  ['column', 'value', 'value start?', 'value occurrence?'],
  'number',
  (call) => {
    return call.args.length > 3 ? defaulting({ 2: 1 })(call) : call;
  },
);

export const { locate } = family(['value', 'column', 'value pos?'], 'number');

export const { levenshtein } = family(['column', 'column', 'value threshold?'], 'number');

export const { split } = family(['column', 'value', 'column limit?'], 'strings');

export const { concat_ws, format_string } = family(['value', '...'], 'string');

export const { sha2 } = family(['column', 'value'], 'string?');

export const { hash } = family(['...'], 'number!');

export const { xxhash64 } = family(['...'], 'bigint!');

export const { try_url_decode, try_validate_utf8 } = family(['column'], 'string?');

export const { is_valid_utf8 } = family(['column'], 'boolean');

export const { ilike, like } = family(['column', 'column', 'value escapeChar?'], 'boolean');

export const { find_in_set, jaro_winkler_similarity, regexp_count } = family(
  ['column', 'column'],
  'number',
);

export const { position } = family(['column', 'column', 'column start?'], 'number');

export const { regexp_instr } = family(['column', 'column', 'value idx?'], 'number');

export const { regexp_substr } = family(['column', 'column'], 'string?');

export const { regexp_extract_all } = family(['column', 'column', 'value idx?'], 'strings');

export const { overlay } = family(['column', 'column', 'column', 'column len?'], 'spliced');

export const { mask } = family(
  ['column', 'column upperChar?', 'column lowerChar?', 'column digitChar?', 'column otherChar?'],
  'string',
);

export const { printf } = family(['column', '...'], 'string');

export const { elt } = family(['...'], 'joined?');

export const { randstr } = family(['value', 'value seed?'], 'string', seeded(1));

export const { decode } = family(['column', 'value'], 'string');

export const { encode } = family(['column', 'value'], 'binary');

export const { to_binary } = family(['column', 'column format?'], 'binary');

export const { try_to_binary } = family(['column', 'column format?'], 'binary?');

export const { hmac } = family(['column', 'column', 'column algorithm?'], 'binary');

const CIPHER = ['column', 'column', 'column mode?', 'column padding?'] as const;

export const { aes_encrypt } = family([...CIPHER, 'column iv?', 'column aad?'], 'binary');

export const { aes_decrypt } = family([...CIPHER, 'column aad?'], 'binary');

export const { try_aes_decrypt } = family([...CIPHER, 'column aad?'], 'binary?');
