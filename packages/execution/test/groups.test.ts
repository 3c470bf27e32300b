/** Each short cut of grouping and sorting, against the same work done on plain arrays. */
import { describe, expect, test } from 'vitest';
import { useSession } from './support';

const { rows } = useSession();

const textOf = (row) => row.map(String).join('|');
const scattered = (id, range) => (id * 7919) % range;
const ids = (count) => Array.from({ length: count }, (_, id) => id);

/** The keys, the count and the sum of `id`, for each group. `keysOf` gives a row's grouping sets. */
function grouped(count, keysOf) {
  const groups = new Map();
  for (const id of ids(count)) {
    for (const key of keysOf(id).map(textOf)) {
      const [n, sum] = groups.get(key) ?? [0, 0];
      groups.set(key, [n + 1, sum + id]);
    }
  }
  return Array.from(groups, ([key, totals]) => textOf([key, ...totals])).sort();
}

async function expectGroups(sql, expected) {
  expect((await rows(sql)).map(textOf).sort().join('\n')).toBe(expected.join('\n'));
}

describe.each([1, 2])('one integer key, in %i partitions', (partitions) => {
  const COUNT = 70_000;
  test.each([
    ['rising', 'id div 3', (id) => Math.floor(id / 3)],
    ['falling', '-(id div 3)', (id) => 0 - Math.floor(id / 3)],
    ['scattered', 'CAST(id * 7919 % 9001 - 4000 AS INT)', (id) => scattered(id, 9001) - 4000],
    ['with nulls', 'nullif(id % 500, 7)', (id) => (id % 500 === 7 ? null : id % 500)],
    [
      'that comes to lie far apart',
      'if(id = 40000, 1e15BD, id % 3000)::BIGINT',
      (id) => (id === 40_000 ? 1e15 : id % 3000),
    ],
    [
      'on both sides of 2^53',
      '9007199254740000 + id % 2000',
      (id) => 9007199254740000n + BigInt(id % 2000),
    ],
  ])('%s', async (_, key, keyOf) => {
    await expectGroups(
      `SELECT ${key}, count(*), sum(id) FROM range(0, ${COUNT}, 1, ${partitions}) GROUP BY 1`,
      grouped(COUNT, (id) => [[keyOf(id)]]),
    );
  });
});

test('keys that repeat only far apart pass the first phase, and are merged in the last', async () => {
  const result = await rows(
    `SELECT count(*), min(n), max(n), sum(total) FROM (
      SELECT count(*) AS n, sum(id) AS total FROM range(0, 1400000, 1, 2)
      GROUP BY id % 350000, CAST(id % 7 AS STRING))`,
  );
  expect(result).toEqual([[350_000n, 4n, 4n, (1_400_000n * 1_399_999n) / 2n]]);
});

describe('strings of a join table', () => {
  const COUNT = 20_000;
  const JOINED = `range(0, ${COUNT}, 1, 2) LEFT JOIN (
    SELECT id AS k, if(id % 11 = 0, NULL, repeat('é', id % 9)) AS a, concat('b', id % 40) AS b
    FROM range(300)) ON id * 7919 % 320 = k`;
  function stringsOf(id) {
    const k = scattered(id, 320);
    return k >= 300 ? [null, null] : [k % 11 === 0 ? null : 'é'.repeat(k % 9), `b${k % 40}`];
  }

  test('fall in one group where they are equal in different rows', async () => {
    await expectGroups(
      `SELECT a, b, id % 3, count(*), sum(id) FROM ${JOINED} GROUP BY 1, 2, 3`,
      grouped(COUNT, (id) => [[...stringsOf(id), id % 3]]),
    );
  });

  test('are null in the grouping sets that leave them out', async () => {
    const setsOf = ([a, b]) => [
      [a, b, 0],
      [a, null, 1],
      [null, null, 3],
    ];
    await expectGroups(
      `SELECT a, b, grouping_id(), count(*), sum(id) FROM ${JOINED} GROUP BY ROLLUP (a, b)`,
      grouped(COUNT, (id) => setsOf(stringsOf(id))),
    );
  });

  test('sort by their ranks as they do by their bytes', async () => {
    const compare = (a, b) => Number(a > b) - Number(a < b);
    const nullsLast = (a, b) => Number(a === null) - Number(b === null);
    const expected = ids(COUNT)
      .map((id) => [...stringsOf(id), id])
      .sort(
        ([a, b, i], [c, d, j]) =>
          nullsLast(a, c) || compare(c, a) || nullsLast(b, d) || compare(b, d) || i - j,
      );
    const sorted = await rows(`SELECT a, b, id FROM ${JOINED} ORDER BY a DESC, b NULLS LAST, id`);
    expect(sorted.map(textOf).join('\n')).toBe(expected.map(textOf).join('\n'));
  });
});
