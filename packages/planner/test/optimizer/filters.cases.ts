import { describe } from 'vitest';
import { plans } from './planning';

describe('filter push-down', () => {
  plans(
    'splits a filter among the sides of a join',
    'SELECT * FROM t, u WHERE a = x AND b > 1 AND y < 2',
    'inner[a = x](filter[b > 1](t), filter[y < 2](u))',
  );
  plans(
    'passes a cheap projection',
    'SELECT * FROM (SELECT a + 1 AS c FROM t) WHERE c > 2',
    'project[(a + 1)](filter[(a + 1) > 2](t))',
  );
  plans(
    'passes grouping keys only',
    'SELECT a FROM t GROUP BY a HAVING a > 1 AND count(*) > 2',
    'filter[count > 2](group[a: count(1)](filter[a > 1](t)))',
  );
  plans(
    'stays above an aggregate without keys',
    'SELECT * FROM (SELECT count(*) FROM t) WHERE EXISTS (SELECT * FROM u)',
    'filter[exists-subquery](group[: count(1)](t), u)',
  );
  plans(
    'passes a window for its partition only',
    'SELECT * FROM (SELECT a, b, rank() OVER (PARTITION BY a ORDER BY b) FROM t) WHERE a = 1 AND b = 2',
    'filter[b = 2](window(filter[a = 1](t)))',
  );
  plans(
    'goes into each branch of a union',
    'SELECT * FROM (SELECT a, 1 k FROM t UNION ALL SELECT x, 2 FROM u) WHERE a > 5 AND k = 2',
    'project[2](filter[x > 5](u))',
  );
  plans(
    'stays above a limit',
    'SELECT * FROM (SELECT * FROM t LIMIT 5) WHERE a = 1',
    'filter[a = 1](limit[5](t))',
  );
  plans(
    'keeps the rows that an outer join preserves',
    "SELECT * FROM t LEFT JOIN u ON a = x AND b = 1 AND y = 2 WHERE s = 'k' AND g IS NULL",
    "filter[g IS NULL](left[(a = x) AND (b = 1)](filter[s = 'k'](t), filter[y = 2](u)))",
  );
  plans(
    'leaves a full join alone',
    'SELECT * FROM t FULL JOIN u ON a = x AND y = 2 WHERE b IS NULL',
    'filter[b IS NULL](full[(a = x) AND (y = 2)](t, u))',
  );
  plans(
    "keeps an anti join's test of its left side",
    'SELECT * FROM t ANTI JOIN u ON a = x AND b = 1',
    'anti[(a = x) AND (b = 1)](t, u)',
  );
});

describe('guards', () => {
  plans(
    'a condition that can fail stays behind a join',
    'SELECT * FROM t JOIN u ON a = x WHERE CAST(s AS INT) > 0',
    'inner[(a = x) AND (cast(s AS int) > 0)](t, u)',
  );
  plans(
    'it goes down if it is written first',
    'SELECT * FROM t, u WHERE CAST(s AS INT) > 0 AND a = x',
    'inner[a = x](filter[cast(s AS int) > 0](t), u)',
  );
  plans(
    'it stays behind a filter of groups',
    'SELECT a FROM t GROUP BY a HAVING count(*) > 2 AND 10 % a = 0',
    'filter[(count > 2) AND ((10 % a) = 0)](group[a: count(1)](t))',
  );
  plans(
    'it stays behind a generator',
    'SELECT * FROM t LATERAL VIEW explode(array_repeat(a, b)) e WHERE a % b = 0',
    'filter[(a % b) = 0](generate(t))',
  );
  plans(
    'only harmless conjuncts overtake others',
    "SELECT * FROM t WHERE s LIKE '%k%' AND a % b = 0 AND a = 1",
    "filter[(a = 1) AND like(s, '%k%') AND ((a % b) = 0)](t)",
  );
  plans(
    'nothing overtakes a draw',
    'SELECT * FROM (SELECT * FROM t WHERE rand(1) < 0.5) WHERE a = 1',
    'filter[(seeded_rand(1) < 0.5) AND (a = 1)](t)',
  );
  plans(
    'nothing passes a projection that draws',
    'SELECT * FROM (SELECT a, rand(1) FROM t) WHERE a = 1',
    'filter[a = 1](project[seeded_rand(1)](t))',
  );
});

describe('inferred filters', () => {
  plans(
    "cross a join's key",
    'SELECT * FROM t JOIN u ON a = x JOIN v ON m = x WHERE a > 5',
    'inner[a = x](filter[a > 5](t), inner[x = m](filter[x > 5](u), filter[m > 5](v)))',
  );
  plans(
    'go only to the side that an outer join may drop',
    'SELECT * FROM (SELECT * FROM t WHERE a > 1) LEFT JOIN (SELECT * FROM u WHERE x < 9) ON a = x',
    'left[a = x](filter[a > 1](t), filter[(x < 9) AND (x > 1)](u))',
  );
  plans(
    'do not cross a key of doubles, whose zeros differ',
    "SELECT * FROM t JOIN u ON f = g WHERE CAST(f AS STRING) = '0.0'",
    "inner[f = g](filter[cast(f AS string) = '0.0'](t), u)",
  );
  plans(
    'come from the branches of an OR',
    'SELECT * FROM t, u WHERE a = x AND (b = 1 AND y = 2 OR b = 3 AND g > 0)',
    'inner[(a = x) AND (((b = 1) AND (y = 2)) OR ((b = 3) AND (g > 0.0)))](filter[b IN (1, 3)](t), filter[(y = 2) OR (g > 0.0)](u))',
  );
  plans(
    'enter a shared plan if every reader has one',
    'WITH w AS (SELECT a, max(b) c FROM t GROUP BY a) SELECT * FROM w p JOIN w q ON p.c = q.c WHERE p.a = 1 AND q.a = 2',
    'inner[c = c](filter[a = 1](shared(group[a: max(b)](filter[a IN (2, 1)](t)))), filter[a = 2](shared(group[a: max(b)](filter[a IN (2, 1)](t)))))',
  );
  plans(
    'stay out of it otherwise',
    'WITH w AS (SELECT a, max(b) c FROM t GROUP BY a) SELECT * FROM w p JOIN w q ON p.c = q.c WHERE p.a = 1',
    'inner[c = c](filter[a = 1](shared(group[a: max(b)](t))), shared(group[a: max(b)](t)))',
  );
});

describe('outer joins', () => {
  plans(
    'become inner under a filter that rejects nulls',
    'SELECT * FROM t LEFT JOIN u ON a = x WHERE y > 1',
    'inner[a = x](t, filter[y > 1](u))',
  );
  plans(
    'lose one side',
    'SELECT * FROM t FULL JOIN u ON a = x WHERE b IS NOT NULL',
    'left[a = x](filter[NOT (b IS NULL)](t), u)',
  );
  plans(
    "become inner under another join's key",
    'SELECT * FROM t LEFT JOIN u ON a = x JOIN v ON m = y',
    'inner[a = x](t, inner[y = m](u, v))',
  );
  plans(
    'stay under a filter that may accept nulls',
    'SELECT * FROM t LEFT JOIN u ON a = x WHERE coalesce(y, 2) > 1 AND (y = 1 OR b = 1)',
    'filter[(coalesce(y, 2) > 1) AND ((y = 1) OR (b = 1))](left[a = x](t, u))',
  );
  plans(
    'become anti joins when the key must be null',
    'SELECT a FROM t LEFT JOIN u ON a = x WHERE x IS NULL',
    'anti[a = x](t, u)',
  );
  plans(
    'stay when a match may have a null key',
    'SELECT a FROM t LEFT JOIN u ON a <=> x WHERE x IS NULL',
    'filter[x IS NULL](left[a <=> x](t, u))',
  );
});
