const VALUES = {
  yes: 'id % 2 = 0',
  tiny: 'CAST(-id AS TINYINT)',
  small: 'CAST(id AS SMALLINT)',
  plain: 'CAST(id AS INT)',
  big: '9007199254740993 + id',
  single: 'CAST(id / 4 AS FLOAT)',
  twice: 'id / 3',
  money: `CAST('-${'9'.repeat(36)}.01' AS DECIMAL(38,2))`,
  words: "repeat('smörgås 🦉', id)",
  bytes: "X'00FF'",
  born: "DATE '1888-08-08'",
  instant: "TIMESTAMP '1969-12-31 23:59:59.999999'",
  clock: "TIMESTAMP_NTZ '2024-02-29 01:02:03.000004'",
  span: "INTERVAL '-3 00:00:00.000001' DAY TO SECOND",
  lists: 'array(array(id, NULL), NULL, array())',
  pairs: "map('k', id, 'none', NULL)",
  nested: "named_struct('a', id, 'b', named_struct('c', ''))",
  nothing: 'NULL',
  months: "INTERVAL '-1-2' YEAR TO MONTH",
  calendar: 'make_interval(0, 1, 0, -2, 0, 0, 0.000003)',
};

const columns = Object.entries(VALUES).map(
  ([name, value]) => `if(id % 10 = 1, NULL, ${value}) AS ${name}`,
);

/** A query for 20 rows of every type, two of which are all nulls. */
export const EVERY_TYPE = `SELECT ${columns.join(', ')} FROM range(20)`;
