/** Queries whose rows have every type, at the edges of its range, for tests of writing. */

export const FLAT_ROWS = String.raw`
  SELECT * FROM VALUES
    (1, true, 127Y, 32767S, 2147483647, 9223372036854775807L, 1.5F, 0.1D, 1234567.89BD,
      1234567890123456.78BD, 12345678901234567890123456789.123456789BD, 'a,"b"\n c\\ é😀 ',
      DATE '2024-02-29', TIMESTAMP '2024-02-29 23:59:59.123456', TIMESTAMP_NTZ '2024-02-29 01:02:03.000004'),
    (2, false, -128Y, -32768S, -2147483648, -9223372036854775808L, -3.4E38F, 1E-300D, -0.01BD,
      -0.01BD, -0.000000001BD, '=1;2|3', DATE '1601-01-01', TIMESTAMP '1969-12-31 23:59:59.999999',
      TIMESTAMP_NTZ '9999-12-31 23:59:59.999999'),
    (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)
    AS t(id, flag, tiny, small, int, big, float, double, price, wide, widest, text, day, at, local)`;

export const NESTED_ROWS = `
  SELECT * FROM VALUES
    (1, X'00FF', array(1, NULL, 3), map('a', array(1.5D), 'b', NULL),
      named_struct('x', 1, 'y', array(named_struct('z', 'deep'), NULL)), array(array(1L), array(), NULL)),
    (2, X'', array(), map(), named_struct('x', NULL, 'y', NULL), array()),
    (3, NULL, NULL, NULL, NULL, NULL)
    AS t(id, bytes, list, lookup, record, lists)`;

export const ALL_ROWS = `SELECT * FROM (${FLAT_ROWS}) JOIN (${NESTED_ROWS}) USING (id)`;

/** Enough for several row groups, with runs, repeats, distinct values and nulls. */
export function manyRows(count: number) {
  return `
    SELECT id, int(id DIV 1000) AS run, id * 7919 % 13 AS few, id / 8 AS half, id % 3 = 0 AS flag,
      if(id % 5 = 0, NULL, 'name ' || id) AS name, 'kind ' || id % 7 AS kind,
      if(id < 100000, 'same', string(id)) AS late, if(id > 70000, NULL, id) AS early
    FROM range(0, ${count}, 1, 1)`;
}

export async function exactRows(frame) {
  return frame.orderBy('id').collect({ exact: true });
}

/** Reads back what was written from `frame`, with its schema. */
export async function readBack(frame, format: string, path: string, options = {}) {
  return frame.sparkSession.read
    .format(format)
    .schema(await frame.schema())
    .options(options)
    .load(path);
}
