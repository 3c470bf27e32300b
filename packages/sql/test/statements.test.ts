import { INT, STRING } from '@firesteel/columnar';
import { describe, expect, test } from 'vitest';
import { LIMITS, parseExpression, parseStatement, splitScript } from '../src';
import { failureOf, outline, sketch } from './sketch';

const queryOf = (text, options?) => parseStatement(text, options).query;
const conditionOf = (text, options?) => failureOf(() => parseStatement(text, options)).condition;
const times = (count, item, separator = ', ') =>
  Array.from({ length: count }, (_, index) => item(index)).join(separator);

describe('queries', () => {
  test.each([
    [
      'select a b from t u where c order by 1 limit 2',
      'limit(sort(select[a as b](filter(t as u))))',
    ],
    ['select select, from from from', 'select[select, from](from)'],
    ['select a limit, b order from t group', 'select[a as limit, b as order](t as group)'],
    ['select all, distinct from values v', 'select[all, distinct](values as v)'],
    ['from a, b left semi join c on x', 'semi(inner(a, b), c)'],
    ['from a full outer join (b cross join c) using (k)', 'full(a, cross(b, c))'],
    ['from ((table a) x join b)', 'inner(a as x, b)'],
    ['table a union table b union table c intersect table d', 'union(a, b, intersect(c, d))'],
    ['table a union all table b minus table c', 'except(unionAll(a, b), c)'],
    ['from t tablesample (5 percent) s lateral view explode(a) e', 'lateralView(sample(t) as s)'],
    ['from t pivot (sum(a) for b in (1 one)) unpivot (v for k in (one))', 'unpivot(pivot(t))'],
    ['select /*+ broadcast(t) */ * from t', 'hint(select[*](t))'],
    ['from t |> where a | extend b |> drop c', 'dropColumns(select[*, b](filter(t)))'],
    ['from t |> aggregate max(a) m group by b k', 'select[b as k, max(a) as m](t)'],
    ["from 'data/*.csv' d", 'source as d'],
    ['with recursive r as (values 1) table r;;', 'with(r)'],
  ])('%s', (text, expected) => expect(outline(queryOf(text))).toBe(expected));

  test.each([
    ['a, rollup(b, (c, d))', ['a b c d', 'a b', 'a']],
    ['a, 2 with cube', ['a #2', 'a', '#2', '']],
    ['grouping sets (a, (), cube(b))', ['a', '', 'b', '']],
  ])('GROUP BY %s', (clause, expected) => {
    const { keys, sets } = queryOf(`select 1 group by ${clause}`).groupBy;
    expect(sets.map((set) => set.map((index) => sketch(keys[index])).join(' '))).toEqual(expected);
  });

  test('a named window is filled in, even through another name', () => {
    const { items } = queryOf('select rank() over w from t window w as v, v as (order by a)');
    expect(sketch(items[0].over.orderBy[0].expression)).toBe('a');
  });
});

describe('parameters', () => {
  const text = (value) => ({ kind: 'literal', type: STRING, value });
  const one = { kind: 'literal', type: INT, value: 1 };

  test('a value is never read as SQL, nor as an ordinal', () => {
    const query = queryOf('select ? order by ?', { positional: [text("' or 1 --"), one] });
    expect([query.input.items[0].value, query.keys[0].expression]).toEqual(["' or 1 --", one]);
  });

  test('IDENTIFIER makes a name, and a relation is a table', () => {
    const relation = { kind: 'relation', query: { kind: 'table', name: ['given'] } };
    const named = new Map([
      ['column', text('s.`x y`')],
      ['table', relation],
    ]);
    const query = queryOf('select identifier(:column) from :table t', { named });
    expect(outline(query)).toBe('select[s.x y](given as t)');
  });

  test('folding an IDENTIFIER may parse too', () => {
    const evaluateText = () => sketch(parseExpression('other'));
    expect(outline(queryOf("from identifier(lower('T')) u", { evaluateText }))).toBe('other as u');
  });

  test('the two kinds do not mix', () => {
    const options = { positional: [one], named: new Map([['a', one]]) };
    expect(conditionOf('select ?, :a', options)).toBe('INVALID_QUERY_MIXED_QUERY_PARAMETERS');
  });
});

describe('commands', () => {
  test.each([
    ['set a.b = c = d -- why', { kind: 'set', key: 'a.b', value: 'c = d' }],
    ["set time zone interval '-3:30' hour to minute", { value: '-03:30' }],
    ['with c as (values 1) insert overwrite t by name table c', { query: { kind: 'with' } }],
    ["insert into t partition (y = 1, m) (a) values ('x')", { columns: ['a'] }],
    ['create table t (a int default 1 + 1) partitioned by (p date)', { partitionBy: ['p'] }],
    ["create temp view v using CSV options (Path 'a', header true)", { query: { paths: ['a'] } }],
    ['create view v as  select 1 /* kept */ a', { text: 'select 1 /* kept */ a' }],
    ["show tblproperties t ('k')", { object: 'properties', pattern: 'k' }],
    ['create temporary table t (a int) using csv', { kind: 'createView', scope: 'temporary' }],
    ['desc table t c', { kind: 'describe', name: ['t'], column: ['c'] }],
    ['describe function <=>', { object: 'function', name: ['<=>'] }],
    ["show tables in db like 'a*'", { object: 'tables', name: ['db'], pattern: 'a*' }],
  ])('%s', (text, expected) => expect(parseStatement(text)).toMatchObject(expected));

  test('a script splits only at semicolons that end a statement', () => {
    const script = `select ';', \`;\`, r'\\'; -- ;\n; /* ; */ table t;\nselect 'open; 1`;
    const statements = splitScript(script);
    expect(statements.map(({ text }) => text)).toEqual([
      "select ';', `;`, r'\\'",
      'table t',
      "select 'open; 1",
    ]);
    expect(statements[1].start).toBe(script.indexOf('table'));
  });
});

describe('bad input', () => {
  test('a syntax error says what was expected, and where', () => {
    expect(failureOf(() => parseStatement('select a\nfrom t where (b > ) or c')).message).toBe(
      '[PARSE_SYNTAX_ERROR] Expected an expression, but found `)`.\n' +
        'At line 2, column 19:\n' +
        '  from t where (b > ) or c\n' +
        '                    ^',
    );
  });

  test.each([
    [' -- nothing', 'PARSE_EMPTY_STATEMENT'],
    ["select 'open", 'PARSE_SYNTAX_ERROR'],
    ['select 1; select 2', 'PARSE_SYNTAX_ERROR'],
    ['select 1 /* open', 'UNCLOSED_BRACKETED_COMMENT'],
    ['select a, from t', 'TRAILING_COMMA_IN_SELECT'],
    ['table my-data', 'INVALID_IDENTIFIER'],
    ['select größe', 'INVALID_IDENTIFIER'],
    ['select 300y', 'INVALID_NUMERIC_LITERAL_RANGE'],
    ['select 1e999999999999bd', 'DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION'],
    ["select interval 'soon'", 'INVALID_TYPED_LITERAL'],
    ['select :missing', 'UNBOUND_SQL_PARAMETER'],
    ['select rank() over w', 'MISSING_WINDOW_SPECIFICATION'],
    ['with a as (table t), A as (table t) table a', 'DUPLICATED_CTE_NAMES'],
    ['from a right join lateral (table b)', 'INVALID_LATERAL_JOIN_TYPE'],
    ['select a collate unicode', 'UNSUPPORTED_FEATURE.COLLATION'],
    ['select a::variant', 'UNSUPPORTED_FEATURE.VARIANT'],
    ["select time '12:00'", 'UNSUPPORTED_FEATURE.TIME'],
    ['from stream(t)', 'UNSUPPORTED_FEATURE.STREAMING'],
    ["from t with ('a' = 'b')", 'UNSUPPORTED_FEATURE.CLAUSE'],
    ['create tabel t', 'PARSE_SYNTAX_ERROR'],
    ['declare x = 1', 'UNSUPPORTED_FEATURE.DECLARE'],
    ['create function f', 'UNSUPPORTED_FEATURE.CREATE'],
    ['create table t (a int) clustered by (a)', 'UNSUPPORTED_FEATURE.CLAUSE'],
  ])('%s', (text, condition) => expect(conditionOf(text)).toBe(condition));
});

describe('limits', () => {
  const nests = {
    parentheses: (n) => `select ${'('.repeat(n)}1${')'.repeat(n)}`,
    calls: (n) => `select ${'f('.repeat(n)}1${')'.repeat(n)}`,
    cases: (n) => `select ${'case when a then '.repeat(n)}1${' end'.repeat(n)}`,
    casts: (n) => `select ${'cast('.repeat(n)}1${' as int)'.repeat(n)}`,
    subqueries: (n) => `${'select * from ('.repeat(n)}table t${')'.repeat(n)}`,
    joins: (n) => `from ${'(t join '.repeat(n)}t${')'.repeat(n)}`,
    types: (n) => `select a::${'array<'.repeat(n)}int${'>'.repeat(n)}`,
    lambdas: (n) => `select ${'x -> '.repeat(n)}1`,
    explains: (n) => `${'explain '.repeat(n)}table t`,
  };

  test.each(Object.entries(nests))('%s nest up to the limit, and no further', (_, make) => {
    expect(parseStatement(make(LIMITS.nesting - 3))).toHaveProperty('kind');
    expect(conditionOf(make(20_000))).toBe('FAILED_TO_PARSE_TOO_COMPLEX');
  });

  test('long lists stay flat', () => {
    const list = parseExpression(`a in (${times(10_000, String)})`);
    const union = queryOf(times(2_000, () => 'table t', ' union all '));
    const either = parseExpression(times(4_096, (index) => `a = ${index}`, ' or '));
    expect([list.args.length, union.inputs.length]).toEqual([10_001, 2_000]);
    expect(sketch(either).indexOf('=')).toBe('or('.length * 12);
  });

  test.each([
    ['a chain', `select ${times(5_000, () => 'a', ' + ')}`],
    ['prefixes', `select ${'not '.repeat(5_000)}a`],
    ['a cube', `select 1 group by cube(${times(40, (index) => `c${index}`)})`],
    [
      'repeated parts',
      `select ${'case '.repeat(40)}a${' when 1 then 1 when 2 then 2 end'.repeat(40)}`,
    ],
  ])('%s that is too large is refused', (_, text) => {
    expect(conditionOf(text)).toBe('FAILED_TO_PARSE_TOO_COMPLEX');
  });
});
