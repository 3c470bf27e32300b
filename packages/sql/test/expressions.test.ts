import { typeName } from '@firesteel/columnar';
import { describe, expect, test } from 'vitest';
import { parseDataType, parseExpression, parseName, parseSchema, parseTypeOrSchema } from '../src';
import { failureOf, sketch } from './sketch';

describe('operators and calls', () => {
  test.each([
    ['a + b * c - d', '-(+(a, *(b, c)), d)'],
    ['a | b ^ c & d << 1 + e', '|(a, ^(b, &(c, <<(d, +(1, e)))))'],
    ['a >> 1 > b >>> 2', '>(>>(a, 1), >>>(b, 2))'],
    ['a || b = c div 2', '=(concat(a, b), div(c, 2))'],
    ['a or not b and c', 'or(a, and(not(b), c))'],
    ['a and b and c and d', 'and(and(a, b), and(c, d))'],
    ['not a between 1 and 2 and b', 'and(not(between(a, 1, 2)), b)'],
    ['a <> 1', 'not(=(a, 1))'],
    ['a < b is not null', 'isnotnull(<(a, b))'],
    ['a is distinct from b', 'not(<=>(a, b))'],
    ['a is not false', 'not(<=>(a, false))'],
    ['(s).f', 's.f'],
    ['a -1', '-(a, 1)'],
    ['- -1', 'unary-(-1)'],
    ['-a.b[0].c::int', "unary-(int(a.b[0]['c']))"],
    ["a not like any ('x', 'y')", "or(not(like(a, 'x')), not(like(a, 'y')))"],
    ["a ilike 'x' escape '!'", "ilike(a, 'x', '!')"],
    ['(a, b) in (table t)', 'inSubquery(a, b)'],
    ['a in ((table t))', 'in(a, scalar(t))'],
    ['((table t) + 1)', '+(scalar(t), 1)'],
    ['((table t) union (table u))', 'scalar(union(t, u))'],
    ['exists (table t) or exists(xs, x -> x)', 'or(exists(t), exists(xs, x -> x))'],
    ['zip_with(a, b, (x, y) -> x + y)', 'zip_with(a, b, x,y -> +(x, y))'],
    ["case a when 1 then 'x' end", "case(=(a, 1), 'x')"],
    ["trim(leading '0' from code)", "ltrim('0', code)"],
    ['substring(s from 2 for n)', 'substring(s, 2, n)'],
    ["position('@' in mail)", "locate('@', mail, 1)"],
    ["overlay(s placing '*' from 3)", "overlay(s, '*', 3)"],
    ['extract(dow from born)', "extract('dow', born)"],
    ['dateadd(week, 2, day)', "timestampadd('week', 2, day)"],
    ['dateadd(week, 2)', 'dateadd(week, 2)'],
    ['struct(a b, c)', 'struct(a as b, c)'],
    ['explode(m) as (k, v)', 'explode(m) as k,v'],
    ['a /* one /* two */ */ + -- three\n b', '+(a, b)'],
    ['`a``b`.`c d`.*', 'a`b.c d.*'],
    ['values + interval - order', '-(+(values, interval), order)'],
    ['flags | offset', '|(flags, offset)'],
    ['2nd + 2', '+(2nd, 2)'],
  ])('%s', (text, expected) => expect(sketch(parseExpression(text))).toBe(expected));

  test('a call keeps its modifiers', () => {
    const text = `f(distinct a, n => 1) within group (order by b desc) filter (where c)
      ignore nulls over (partition by d order by e nulls last rows 2 preceding)`;
    expect(parseExpression(text)).toMatchObject({
      distinct: true,
      namedArgs: [{ name: 'n' }],
      withinGroup: [{ descending: true, nullsFirst: false }],
      filter: { parts: ['c'] },
      ignoreNulls: true,
      over: {
        partitionBy: [{ parts: ['d'] }],
        orderBy: [{ descending: false, nullsFirst: false }],
        frame: { unit: 'rows', start: { kind: 'preceding' }, end: { kind: 'currentRow' } },
      },
    });
  });
});

describe('literals', () => {
  test.each([
    ['-2147483648', 'int', -2147483648],
    ['2147483648', 'bigint', 2147483648],
    ['9007199254740993', 'bigint', 9007199254740993n],
    ['9223372036854775808', 'decimal(19,0)', 9223372036854775808n],
    ['-128y', 'tinyint', -128],
    ['-0', 'int', 0],
    ['007.250', 'decimal(4,3)', 7250],
    ['-.04', 'decimal(2,2)', -4],
    ['3e2bd', 'decimal(3,0)', 300],
    ['25e-1', 'double', 2.5],
    ['-0d', 'double', -0],
    ['0.1f', 'float', Math.fround(0.1)],
    [`'it''s' " a ""b"""`, 'string', `it's a "b"`],
    [String.raw`'\t\u00e9\U0001F600\101\%\d'`, 'string', '\té😀A\\%d'],
    [String.raw`r'\d+\'`, 'string', '\\d+\\'],
    ["x'abc'", 'binary', new Uint8Array([0x0a, 0xbc])],
    ["interval -'2-3' year to month", 'interval year to month', -27],
    ['interval 1 week -1 hour', 'interval day to hour', 167 * 3600e6],
    ["interval '90' minute", 'interval minute', 5400e6],
    ["interval '2 minutes 5 milliseconds'", 'interval minute to second', 120_005_000],
  ])('%s is %s', (text, type, value) => {
    const literal = parseExpression(text);
    expect([typeName(literal.type), literal.value]).toEqual([type, value]);
  });
});

describe('types, schemas and names', () => {
  test.each([
    ['numeric', 'decimal(10,0)'],
    ['VARCHAR(20)', 'string'],
    ['map<long, array<array<real>>>', 'map<bigint,array<array<float>>>'],
    ['struct<a int not null, `b c`: struct<>>', 'struct<a:int,b c:struct<>>'],
    ['timestamp without time zone', 'timestamp_ntz'],
    ['interval hour to second', 'interval hour to second'],
    ['date date, interval int', 'struct<date:date,interval:int>'],
  ])('%s', (text, expected) => expect(typeName(parseTypeOrSchema(text))).toBe(expected));

  test('a schema is a struct, and a type is not a schema', () => {
    expect(parseSchema('id INT NOT NULL').fields).toEqual([
      { name: 'id', type: { kind: 'int' }, nullable: false },
    ]);
    expect(failureOf(() => parseSchema('INT')).condition).toBe('INVALID_SCHEMA.NON_STRUCT_TYPE');
    expect(failureOf(() => parseDataType('id INT')).condition).toBe('UNSUPPORTED_DATATYPE');
  });

  test('a name splits at dots outside backquotes', () => {
    expect(parseName('db.`a.b`')).toEqual(['db', 'a.b']);
    expect(failureOf(() => parseName('a; drop')).condition).toBe('PARSE_SYNTAX_ERROR');
  });
});
