import { describe } from 'vitest';
import { plans } from './planning';

describe('constant folding', () => {
  plans('computes what no row affects', 'SELECT a + (1 + 2) FROM t', 'project[(a + 3)](t)');
  plans(
    'computes a call with a lambda',
    'SELECT a FROM t WHERE a = size(filter(array(1, 2, 3), e -> e > 1))',
    'filter[a = 2](t)',
  );
  plans(
    'passes a null through a function that propagates it',
    'SELECT a + NULL, coalesce(a, NULL) FROM t',
    'project[NULL](t)',
  );
  plans(
    'leaves what throws to fail at run time',
    'SELECT CASE WHEN a > 0 THEN 2147483647 + 1 END FROM t',
    'project[CASE WHEN (a > 0) THEN (2147483647 + 1) ELSE NULL END](t)',
  );
  plans(
    'leaves what is not deterministic',
    'SELECT rand(1) < 2',
    'project[(seeded_rand(1) < 2.0)](values)',
  );
  plans(
    'drops branches that no row can take',
    'SELECT CASE WHEN false THEN 1 WHEN a = 1 THEN 2 WHEN true THEN 3 ELSE b END FROM t',
    'project[CASE WHEN (a = 1) THEN 2 ELSE 3 END](t)',
  );
});

describe('boolean simplification', () => {
  plans(
    'moves NOT inwards',
    'SELECT NOT (a < 1 OR NOT b = 2) FROM t',
    'project[((a >= 1) AND (b = 2))](t)',
  );
  plans(
    'keeps NOT on a null-safe comparison',
    'SELECT NOT (a <=> b) FROM t',
    'project[NOT (a <=> b)](t)',
  );
  plans(
    'drops neutral and repeated operands',
    'SELECT a > 1 AND true AND a > 1 FROM t',
    'project[(a > 1)](t)',
  );
  plans(
    'keeps a contradiction, which a null makes unknown',
    'SELECT a > 1 AND NOT a > 1 FROM t',
    'project[((a > 1) AND (a <= 1))](t)',
  );
  plans(
    'keeps repeated draws',
    'SELECT rand(1) < f AND rand(1) < f FROM t',
    'project[((seeded_rand(1) < f) AND (seeded_rand(1) < f))](t)',
  );
  plans(
    'factors what all branches share',
    "SELECT a = 1 AND b > 2 OR s > 'k' AND a = 1 FROM t",
    "project[((a = 1) AND ((b > 2) OR (s > 'k')))](t)",
  );
  plans(
    'does not factor out what has a guard',
    'SELECT b = 1 AND a % b = 0 OR b = 2 AND a % b = 0 FROM t',
    'project[(((b = 1) AND ((a % b) = 0)) OR ((b = 2) AND ((a % b) = 0)))](t)',
  );
  plans(
    'makes a list of equalities',
    'SELECT a = 1 OR b = 2 OR 3 = a OR a IN (4, 5) FROM t',
    'project[((a IN (1, 3, 4, 5)) OR (b = 2))](t)',
  );
  plans(
    'drops a list that contains another',
    'SELECT a IN (1, 2, 3) AND b = 1 AND a IN (2, 1) FROM t',
    'project[((a IN (2, 1)) AND (b = 1))](t)',
  );
  plans(
    'keeps lists that only overlap',
    'SELECT a IN (1, 2, 3) AND a IN (3, 4) FROM t',
    'project[((a IN (1, 2, 3)) AND (a IN (3, 4)))](t)',
  );
});

describe('unwrapping casts', () => {
  plans(
    'narrows a literal that fits',
    'SELECT a < 5L, a IN (1L, 2L), a = 3.0, a > 2D FROM t',
    'project[(a < 5), (a IN (1, 2)), (a = 3), (a > 2)](t)',
  );
  plans('narrows a decimal', 'SELECT n >= 1.500 FROM v', 'project[(n >= 1.50)](v)');
  plans(
    'keeps the cast for a literal that does not fit',
    'SELECT a < 5000000000, a = 2.5 FROM t',
    'project[(cast(a AS bigint) < 5000000000), (cast(a AS decimal(11,1)) = 2.5)](t)',
  );
  plans(
    'keeps a cast that merges values',
    'SELECT CAST(n AS INT) = 1, CAST(n AS DECIMAL(9,1)) = 1.5 FROM v',
    'project[(cast(n AS int) = 1), (cast(n AS decimal(9,1)) = 1.5)](v)',
  );
});
