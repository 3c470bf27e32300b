import { describe } from 'vitest';
import { plans } from './planning';

describe('subqueries', () => {
  plans(
    'EXISTS is a semi join',
    'SELECT * FROM t WHERE EXISTS (SELECT 1 FROM u WHERE x = a AND y <> b AND g > 0)',
    'semi[(x = a) AND (y <> b)](t, filter[g > 0.0](u))',
  );
  plans(
    'NOT IN is an anti join that treats null as a match',
    'SELECT * FROM t WHERE a NOT IN (SELECT x FROM u)',
    'anti[a =? x](t, u)',
  );
  plans(
    'IN under OR needs one mark',
    'SELECT * FROM t WHERE b = 1 OR a IN (SELECT x FROM u)',
    'filter[(b = 1) OR exists](mark[a = x](t, u))',
  );
  plans(
    'IN as a value needs two',
    'SELECT a IN (SELECT x FROM u) FROM t',
    'project[CASE WHEN exists THEN true ELSE (exists AND NULL) END](mark[a = x](mark[a =? x](t, u), u))',
  );
  plans(
    'uncorrelated ones stay',
    'SELECT (SELECT max(x) FROM u) FROM t',
    'project[scalar-subquery](t, group[: max(x)](u))',
  );
  plans(
    'a scalar one checks for a second row',
    'SELECT (SELECT y FROM u WHERE x = a) FROM t',
    'single[x = a](t, u)',
  );
  plans(
    'an aggregate is grouped by the correlated column',
    'SELECT * FROM t WHERE b > (SELECT max(y) FROM u WHERE x = a)',
    'inner[(a = x) AND (b > max)](t, group[x: max(y)](u))',
  );
  plans(
    'a count is 0 for an outer row with no match',
    'SELECT (SELECT count(*) FROM u WHERE x = a) FROM t',
    'project[CASE WHEN present THEN count ELSE 0 END](left[a = x](t, project[true](group[x: count(1)](u))))',
  );
  plans(
    'an inequality under an aggregate needs a domain',
    'SELECT (SELECT max(y) FROM u WHERE x < a) FROM t',
    'left[a <=> a](t, group[a: max(y)](inner[x < a](u, group[a](t))))',
  );
  plans(
    'so does an argument that could fail for other rows',
    'SELECT (SELECT max(y % x) FROM u WHERE x = a) FROM t',
    'left[a <=> a](t, group[a: max((y % x))](inner[x = a](u, group[a](t))))',
  );
  plans(
    'a limit counts rows for each outer value',
    'SELECT (SELECT y FROM u WHERE x = a ORDER BY g LIMIT 1) FROM t',
    'single[a <=> a](t, filter[row_number <= 1](window(inner[x = a](u, group[a](t)))))',
  );
  plans(
    'a lateral select list runs on the outer rows',
    'SELECT * FROM t, LATERAL (SELECT a + 1)',
    'project[(a + 1)](t)',
  );
});

describe('set operations', () => {
  plans(
    'UNION is one grouping, however many inputs',
    'SELECT a FROM t UNION SELECT x FROM u UNION SELECT m FROM v',
    'group[a](union(t, u, v))',
  );
  plans(
    'a UNION under UNION ALL stays apart',
    'SELECT a FROM t UNION SELECT x FROM u UNION ALL SELECT m FROM v',
    'union(group[a](union(t, u)), v)',
  );
  plans(
    'INTERSECT is a semi join',
    'SELECT a FROM t INTERSECT SELECT x FROM u',
    'semi[a <=> x](group[a](t), u)',
  );
  plans(
    'EXCEPT ALL numbers the copies',
    'SELECT a FROM t EXCEPT ALL SELECT x FROM u',
    'anti[(a <=> x) AND (row_number <=> row_number)](window(t), window(u))',
  );
});

describe('DISTINCT calls', () => {
  plans(
    'take two levels',
    'SELECT count(DISTINCT b), sum(DISTINCT b) FROM t GROUP BY a',
    'group[a: count(b), sum(b)](group[a, b](t))',
  );
  plans(
    'take none if duplicates make no difference',
    'SELECT max(DISTINCT b) FROM t',
    'group[: max(b)](t)',
  );
  plans(
    'are expanded if their arguments differ',
    'SELECT count(DISTINCT a), count(DISTINCT b) FROM t',
    'group[: count(a) FILTER (distinct_group = 0), count(b) FILTER (distinct_group = 1)](group[distinct_group, a, b](expand(t)))',
  );
});
