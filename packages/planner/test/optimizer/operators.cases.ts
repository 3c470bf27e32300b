import { describe } from 'vitest';
import { plans } from './planning';

describe('projections', () => {
  plans('merge', 'SELECT c * 2 FROM (SELECT a + 1 AS c FROM t)', 'project[((a + 1) * 2)](t)');
  plans(
    'stay apart rather than repeat work',
    'SELECT c * c FROM (SELECT a + 1 AS c FROM t)',
    'project[(c * c)](project[(a + 1)](t))',
  );
  plans(
    'stay apart rather than move work into a lambda',
    'SELECT transform(array(a), e -> e + c) FROM (SELECT a, b + 1 AS c FROM t)',
    'project[transform(array(a), (e) -> (e + c))](project[(b + 1)](t))',
  );
  plans(
    'lose what nothing reads',
    'SELECT a FROM (SELECT a, sum(b), rank() OVER (ORDER BY a), 1 / a FROM t GROUP BY a)',
    'group[a](t)',
  );
});

describe('grouping keys', () => {
  plans('lose constants', "SELECT a, 'k' FROM t GROUP BY a, 'k'", "project['k'](group[a](t))");
  plans(
    'keep a constant that is the only one',
    "SELECT count(*) FROM t GROUP BY 'k'",
    "group['k': count(1)](t)",
  );
});

describe('limits', () => {
  plans(
    'pass projections, and merge',
    'SELECT a + 1 FROM (SELECT * FROM t LIMIT 10 OFFSET 1) LIMIT 20 OFFSET 3',
    'project[(a + 1)](limit[7 from 4](t))',
  );
  plans(
    'enter a union',
    'SELECT a FROM t UNION ALL SELECT x FROM u LIMIT 2 OFFSET 1',
    'limit[2 from 1](union(limit[3](t), limit[3](u)))',
  );
  plans(
    'enter the preserved side of an outer join',
    'SELECT * FROM t LEFT JOIN u ON a = x LIMIT 2',
    'limit[2](left[a = x](limit[2](t), u))',
  );
  plans(
    'stay above an inner join',
    'SELECT * FROM t JOIN u ON a = x LIMIT 2',
    'limit[2](inner[a = x](t, u))',
  );
});

describe('sorts', () => {
  plans(
    'go below joins, sorts and most aggregates',
    'SELECT max(b) FROM (SELECT * FROM (SELECT * FROM t ORDER BY a) JOIN u ON a = x ORDER BY y)',
    'group[: max(b)](inner[a = x](t, u))',
  );
  plans(
    'stay below an aggregate that depends on order',
    'SELECT collect_list(b) FROM (SELECT * FROM t ORDER BY a)',
    'group[: collect_list(b)](sort(t))',
  );
  plans(
    'stay below a limit',
    'SELECT max(b) FROM (SELECT * FROM t ORDER BY a LIMIT 3)',
    'group[: max(b)](limit[3](sort(t)))',
  );
  plans(
    'stay below the result',
    'SELECT b FROM (SELECT * FROM t ORDER BY a) WHERE b > 1',
    'sort(filter[b > 1](t))',
  );
});

describe('empty relations', () => {
  plans(
    'empty an inner join and a grouping',
    'SELECT a FROM t JOIN (SELECT * FROM u LIMIT 0) GROUP BY a',
    'empty',
  );
  plans(
    'leave the row of an aggregate without keys',
    'SELECT count(*) FROM t WHERE 1 = NULL',
    'group[: count(1)](empty)',
  );
  plans(
    'leave the preserved side of an outer join',
    'SELECT a, y FROM t LEFT JOIN u ON false',
    'project[NULL](t)',
  );
});

describe('shared plans', () => {
  plans(
    'are unwrapped for one reader',
    'WITH w AS (SELECT DISTINCT a FROM t) SELECT * FROM w WHERE a = 1',
    'group[a](filter[a = 1](t))',
  );
  plans(
    'are repeated if that is cheap',
    'WITH w AS (SELECT a FROM t WHERE b = 1) SELECT * FROM w UNION ALL SELECT * FROM w',
    'union(filter[b = 1](t), filter[b = 1](t))',
  );
  plans(
    'are not if they draw',
    'WITH w AS (SELECT rand(1) FROM t) SELECT * FROM w UNION ALL SELECT * FROM w',
    'union(shared(project[seeded_rand(1)](t)), shared(project[seeded_rand(1)](t)))',
  );
});
