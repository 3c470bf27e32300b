/** Expressions, or what follows SELECT, with what they give. */

const WINDOWED = 'FROM VALUES (1, 10), (2, NULL), (3, 30), (4, NULL) AS t(n, x) ORDER BY n';

export const ANSWERS = [
  ["substring('abc', -5, 3), substring('a😀c', 2, 1), right('abc', 0)", 'a | 😀 | '],
  ["instr('aaaa', 'aa', -1, 2), instr('😀ab', 'b'), locate('a', 'abc', NULL)", '2 | 3 | 0'],
  ["substring_index('aaaa', 'aa', 2), overlay('abc', 'X', 9)", 'a | abcX'],
  ["translate('abca', 'aab', '12'), initcap('ßa ǆa'), soundex('Ashcraft')", '1c1 | Ssa ǅa | A261'],
  ["upper(x), lower(x) FROM VALUES 'a{Z@', 'aÉ' AS t(x)", 'A{Z@ | a{z@\nAÉ | aé'],
  ["x || x || repeat(x, 40) = repeat(x, 42) FROM VALUES 'ab', '' AS t(x)", 'true\ntrue'],
  ["x LIKE y FROM VALUES ('ab', 'a_'), ('ab', '_'), ('', '%') AS t(x, y)", 'true\nfalse\ntrue'],
  [
    "split('abc', 'x*'), split('a😀b', ''), split(',a,', ',')",
    '[a, b, c, ] | [a, 😀, b] | [, a, ]',
  ],
  [String.raw`regexp_replace('ab', '(a)', r'\$$0$11')`, '$aa1b'],
  [
    "format_string('%5.2f|%e|%(d|%08.3f', 1.005D, 12345.678D, -5, -3.14159D)",
    ' 1.01|1.234568e+04|(5)|-003.142',
  ],
  ["format_string('%x %2$s %<s %g', -1Y, NULL, 123456.789D)", 'ff null null null'],
  ["hex(encode('a', 'UTF-16')), decode(X'FFFE6100', 'utf-16')", 'FEFF0061 | a'],
  ["try_to_binary('YQ= =', 'base64'), to_binary(' YQ', 'base64')", 'NULL | a'],
  ["parse_url('http://a_b.com/p', 'HOST'), parse_url('//u@[::1]:80', 'HOST')", 'NULL | [::1]'],
  ['array_insert(array(1), -4, 2), array_contains(array(1, NULL), 2)', '[2, null, null, 1] | NULL'],
  ["array_distinct(array(-0.0D, 0.0D, double('nan'), double('nan')))", '[0.0, NaN]'],
  ['exists(array(1, NULL), n -> n > 1), array_sort(array(2, NULL, 1))', 'NULL | [1, 2, null]'],
  [
    "sequence(DATE '2020-01-01', DATE '2020-01-05', INTERVAL 36 HOURS)",
    '[2020-01-01, 2020-01-02, 2020-01-04]',
  ],
  [`from_json('{"a": [1, "x"], "b": 1}', 'a ARRAY<INT>, b INT')`, '{null, 1}'],
  [`from_json('{', 'a INT, _corrupt_record STRING'), from_json('', 'a INT')`, '{null, {} | NULL'],
  [`from_json('[9007199254740993]', 'ARRAY<BIGINT>')`, '[9007199254740993]'],
  [
    `get_json_object('[[1, 2], [3]]', '$[*][*]'), get_json_object('["a"]', '$[*]')`,
    '[1,2,3] | "a"',
  ],
  [
    `schema_of_json('{"b c": [1, 1.5], "a": null, "d": {}}')`,
    'STRUCT<a: STRING, `b c`: ARRAY<DOUBLE>>',
  ],
  [
    "to_json(struct(NULL, 1e10, X'61', TIMESTAMP '2020-01-02 03:04:05'))",
    '{"col2":1.0E10,"col3":"YQ==","col4":"2020-01-02T03:04:05.000Z"}',
  ],
  [`from_csv('"a,b","e"f,', 'x STRING, y STRING, z INT')`, '{a,b, "e"f, null}'],
  [`to_csv(struct(NULL, '', 'a"b', ' x '))`, String.raw`,"","a\"b",x`],
  ['approx_count_distinct(id) FROM range(100)', '103'],
  ['percentile_approx(id, array(0, 0.3, 0.77), 10) FROM range(0, 1000, 1, 1)', '[0, 295, 714]'],
  ['percentile(x, 0.5, y) FROM VALUES (1, 3), (9, 1), (5, 0) AS t(x, y)', '1.0'],
  ['round(var_pop(x), 12) FROM VALUES 1e12, 1e12 + 1, 1e12 + 3, 1e12 + 4 AS t(x)', '2.5'],
  [`from_csv('"",', 'a STRING, b STRING', map('nullValue', 'NA'))`, '{, null}'],
  ["named_struct('a' || 'b', 1).ab, aggregate(array(1), 0, (a, n) -> NULL)", '1 | NULL'],
  [
    "lpad('😀', 4, 'é😀'), rpad('a😀c', 2), lpad('a', 3, ''), hex(rpad(X'01', 3))",
    'é😀é😀 | a😀 | a | 010000',
  ],
  ["trim('😀a' FROM '😀a😁a😀'), rtrim('ab', 'abba'), concat_ws(NULL, 'a')", '😁 |  | NULL'],
  ["concat_ws(x, x, NULL, array(x, NULL), '') FROM VALUES '-', NULL AS t(x)", '----\nNULL'],
  [
    "hash(x) = hash(array(x)), xxhash64(x) = xxhash64(array(x)) FROM VALUES 'é', repeat('ab', 39) AS t(x)",
    'true | true\ntrue | true',
  ],
  ['percentile(x, 0.75) FROM VALUES 0.01, 75.25 AS t(x)', '56.43999999999999'],
  [`from_json('["2020-01-02T03:04:05Z"]', 'ARRAY<TIMESTAMP_NTZ>')`, 'NULL'],
  [`from_json('["2020-01-02T03:04:05.5"]', 'ARRAY<TIMESTAMP_NTZ>')`, '[2020-01-02 03:04:05.5]'],
  ["sum(TIMESTAMP '1970-01-01 00:00:05')", '5.0'],
  ['collect_list(x) RESPECT NULLS FROM VALUES 1, NULL AS t(x)', '[1, null]'],
  [`lag(x) IGNORE NULLS OVER (ORDER BY n) ${WINDOWED}`, 'NULL\n10\n10\n30'],
  [`lead(x, 1, n) IGNORE NULLS OVER (ORDER BY n) ${WINDOWED}`, '30\n30\n3\n4'],
  [`nth_value(x, 2) IGNORE NULLS OVER (ORDER BY n) ${WINDOWED}`, 'NULL\nNULL\n30\n30'],
  [
    `ntile(3) OVER (ORDER BY n), ntile(9) OVER (ORDER BY n) ${WINDOWED}`,
    '1 | 1\n1 | 2\n2 | 3\n3 | 4',
  ],
  [`counter_diff(x) OVER (ORDER BY n) ${WINDOWED}`, 'NULL\nNULL\n20\nNULL'],
  [
    "hash(1Y, 2S, 3L, 1.5F, 2.5D, -0.0D, 1.25, CAST(1.5 AS DECIMAL(30, 2)), true, DATE '2020-01-01', " +
      "TIMESTAMP '2020-01-01', X'01FF', NULL, struct(1, 'é'), INTERVAL 1 DAY, INTERVAL 1 MONTH, " +
      'make_interval(1, 2, 3, 4, 5))',
    '-1596843859',
  ],
  [
    "xxhash64(1Y, 2S, 3L, 1.5F, 2.5D, -0.0D, 1.25, CAST(-1.28 AS DECIMAL(30, 2)), true, DATE '2020-01-01', " +
      "TIMESTAMP '2020-01-01', X'01FF', NULL, struct(1, repeat('é', 41)), INTERVAL 1 DAY, " +
      "INTERVAL 1 MONTH, make_interval(1, 2, 3, 4, 5), double('nan'))",
    '-8436023165699992957',
  ],
];

export const ERRORS = [
  ['sum(x) FROM VALUES 9000000000000000000, 900000000000000000 AS t(x)', 'ARITHMETIC_OVERFLOW'],
  ["make_struct('a', 1)", 'UNRESOLVED_ROUTINE'],
  ["xpath('<a/>', 'a')", 'UNSUPPORTED_FEATURE.XML'],
  ["to_timestamp(2024, 'y')", 'DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE'],
  ['percentile(1, 1.5)', 'DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE'],
  ['percentile_cont(0.5)', 'INVALID_WITHIN_GROUP_EXPRESSION.WITHIN_GROUP_MISSING'],
  ["'a' LIKE 'a!' ESCAPE '!'", 'INVALID_FORMAT.ESC_AT_THE_END'],
  ["regexp_replace('a', 'a', '$2')", 'INVALID_REGEXP_REPLACE'],
  ["repeat('ab', 2000000000)", 'EXCEED_LIMIT_LENGTH'],
  ["format_string('%d', 'a')", 'INVALID_PARAMETER_VALUE.PATTERN'],
  ["decode(X'80', 'utf-8')", 'MALFORMED_CHARACTER_CODING'],
  ["aes_decrypt('short', 'sixteen byte key')", 'INVALID_PARAMETER_VALUE.AES_CRYPTO_ERROR'],
  ['map(0.0D, 1, -0.0D, 2)', 'DUPLICATED_MAP_KEY'],
  ['array(7)[1]', 'INVALID_ARRAY_INDEX'],
  ['sequence(1, 3000000000)', 'COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER'],
  ['sequence(1, 5, -1)', 'INVALID_PARAMETER_VALUE.STEP'],
  ['transform(array(1), (a, b, c) -> a)', 'INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH'],
  [
    `from_json('{"a": "x"}', 'a INT', map('mode', 'FAILFAST'))`,
    'MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION',
  ],
  ["to_json(array(1), map('prety', 'true'))", 'INVALID_OPTIONS.UNKNOWN_OPTION'],
];

export const NAMES = [
  ["lpad(X'01', 2)", "lpad(X'01', 2, X'00')"],
  ["ltrim('x', 'xy')", 'TRIM(LEADING x FROM xy)'],
  ['array_agg(1)', 'collect_list(1)'],
  [
    'percentile_disc(0.5) WITHIN GROUP (ORDER BY 7 DESC)',
    'percentile_disc(0.5) WITHIN GROUP (ORDER BY 7 DESC)',
  ],
];
