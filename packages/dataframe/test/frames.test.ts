import { col, expr, functions as F, lit, SparkSession, when } from 'firesteel';
import { describe, expect, test } from 'vitest';
import calls from './support/pyspark-calls.json';
import { printedBy, startSession, tuplesOf } from './support/session';

const spark = startSession();
const birds = spark.createDataFrame([
  { name: 'wren', home: 'hedge', grams: 9 },
  { name: 'robin', home: 'hedge', grams: 18 },
  { name: 'heron', home: 'marsh', grams: 1500 },
  { name: 'dodo', home: null, grams: null },
]);
const homes = spark.createDataFrame(
  [
    ['hedge', false],
    ['marsh', true],
    ['moor', true],
  ],
  ['home', 'wet'],
);

describe('transformations', () => {
  test('filter, withColumn, select and orderBy', async () => {
    const size = when(col('grams').gt(100), 'large')
      .when(col('grams').gt(10), 'small')
      .otherwise('tiny');
    const sized = birds
      .where(col('grams').isNotNull())
      .withColumn('size', size)
      .withColumn('grams', col('grams').divide(2));
    expect(
      await sized
        .orderBy(col('grams').desc())
        .select('size', 'grams', expr('upper(name) AS loud'))
        .limit(2)
        .collect(),
    ).toEqual([
      { size: 'large', grams: 750, loud: 'HERON' },
      { size: 'small', grams: 9, loud: 'ROBIN' },
    ]);
  });

  test.each([
    [col('grams').between(9, 18), ['robin', 'wren']],
    [col('grams').notEqual(9), ['heron', 'robin']],
    [col('home').isin('marsh', 'moor').or(col('home').eqNullSafe(null)), ['dodo', 'heron']],
    [col('name').isin(new Set(['wren'])), ['wren']],
    [col('name').isin([]), []],
    [col('name').like('%n').and(col('name').startswith('h').not()), ['robin', 'wren']],
    [col('grams').mod(2).plus(1).multiply(2).minus(4).eq(0), ['wren']],
    ["home = 'marsh'", ['heron']],
  ])('filter(%s)', async (condition, names) => {
    expect((await tuplesOf(birds.filter(condition).select('name').sort('name'))).flat()).toEqual(
      names,
    );
  });

  test('orderBy takes directions, and places nulls as Spark does', async () => {
    const order = async (...keys) => (await tuplesOf(birds.orderBy(...keys).select('name'))).join();
    expect(await order('grams')).toBe('dodo,wren,robin,heron');
    expect(await order(F.desc_nulls_first('grams'))).toBe('dodo,heron,robin,wren');
    expect(await order(['home', 'name'], { ascending: [false, true] })).toBe(
      'heron,robin,wren,dodo',
    );
  });

  test('groupBy and agg', async () => {
    const grouped = birds.filter('grams > 0').groupBy('home');
    expect(
      await grouped.agg(F.sum('grams'), F.count('*').alias('n')).orderBy('home').collect(),
    ).toEqual([
      { home: 'hedge', 'sum(grams)': 27, n: 2 },
      { home: 'marsh', 'sum(grams)': 1500, n: 1 },
    ]);
    expect(await grouped.agg({ grams: 'mean' }).columns()).toEqual(['home', 'avg(grams)']);
    expect(
      await tuplesOf(birds.groupBy(col('grams').gt(10).alias('big')).count().orderBy('big')),
    ).toEqual([
      [null, 1],
      [false, 1],
      [true, 2],
    ]);
    expect(await birds.filter(lit(false)).agg(F.max('grams')).first()).toEqual({
      'max(grams)': null,
    });
  });

  test.each([
    ['inner', 3],
    ['left', 4],
    ['right_outer', 4],
    ['outer', 5],
    ['semi', 3],
    ['left_anti', 1],
  ])('a %s join by name has %i rows', async (how, count) => {
    expect(await birds.join(homes, 'home', how).count()).toBe(count);
  });

  test('a join by a condition keeps both columns, and col tells them apart', async () => {
    const joined = birds
      .join(homes, birds.col('home').eq(homes.col('home')), 'right')
      .filter(col('name').isNull());
    expect(await joined.columns()).toEqual(['name', 'home', 'grams', 'home', 'wet']);
    expect(await joined.collect()).toEqual([
      { name: null, home: null, grams: null, home_1: 'moor', wet: true },
    ]);
    expect(await joined.select(homes.col('home')).collect()).toEqual([{ home: 'moor' }]);
    const pairs = birds
      .alias('a')
      .join(birds.alias('b'), [col('a.home').eq(col('b.home')), col('a.grams').lt(col('b.grams'))]);
    expect(await tuplesOf(pairs.select('a.name', 'b.name'))).toEqual([['wren', 'robin']]);
  });

  test('renaming, dropping and paging', async () => {
    const renamed = birds.drop('grams').withColumnRenamed('home', 'place');
    expect(await renamed.columns()).toEqual(['name', 'place']);
    expect(await renamed.select('place').distinct().toDF('p').sort('p').offset(1).take(1)).toEqual([
      { p: 'hedge' },
    ]);
    expect(await birds.crossJoin(homes).count()).toBe(12);
    expect([await birds.limit(0).isEmpty(), await birds.limit(0).first()]).toEqual([true, null]);
  });

  test('a cached DataFrame is computed once', async () => {
    const computed = spark.sparkContext.accumulator(0);
    const rows = spark.sparkContext.parallelize([1, 2]).map((n) => (computed.add(1), [n]));
    const frame = spark.createDataFrame(rows, 'n INT').cache();
    expect([await frame.count(), await frame.filter('n > 1').count(), computed.value]).toEqual([
      2, 1, 2,
    ]);
    await frame.unpersist().count();
    expect(computed.value).toBe(4);
  });

  test.each([
    [() => birds.filter('grams >'), 'PARSE_SYNTAX_ERROR'],
    [() => birds.withColumn('x', 1), 'NOT_COLUMN'],
    [() => birds.select(col('grams').desc()), 'SORT_ORDER_AS_VALUE'],
    [() => birds.filter(col('grams') > 1), "JavaScript's operators do not work"],
    [() => col('grams').eq(undefined), 'write null'],
    [() => col('grams').otherwise(1), 'INVALID_WHEN_USAGE'],
    [() => col('a..b'), 'INVALID_ATTRIBUTE_NAME_SYNTAX'],
    [() => birds.join(homes, 'home', 'sideways'), 'UNSUPPORTED_JOIN_TYPE'],
    [() => F.upper('name', lit('w')), 'WRONG_NUM_ARGS'],
    [() => birds.limit(-1), 'NOT_INT'],
    [() => birds.orderBy('name', { descending: true }), '`ascending`'],
  ])('a mistake throws at the call: %#', (mistake, message) => {
    expect(mistake).toThrow(message);
  });
});

describe('functions', () => {
  const sample = spark.sql(`
    SELECT 0.5D x, -7 n, 2 k, 12.345 d, ' Pine marten ' s, 'Pine' w, 'a,b,c' csv, DATE'2024-02-29' day,
      DATE'2023-12-15' early, TIMESTAMP'2024-02-29 13:14:15' at, array(3, 1, 3) xs,
      array(array(1), array(2)) xss, map('a', 1) m, true yes, '{"a": 4}' doc, '6869' hexed, 'aGk=' b64`);

  // The names, types and values are PySpark's.
  test.each(calls)('%s%j', async (name, args, column, type, value) => {
    const result = sample.select(F[name](...args));
    const [[text]] = await tuplesOf(result.toDF('v').selectExpr('CAST(v AS STRING)'));
    if (type === 'double' && value !== null) expect(Number(text)).toBeCloseTo(Number(value), 12);
    else expect(text).toBe(value);
    expect(await result.dtypes()).toEqual([[column, type]]);
  });

  test("Column's methods name their results as PySpark does", async () => {
    const [n, s] = [col('n'), col('s')];
    const columns = [
      n.ne(1),
      n.between(1, 2),
      n.isin(1, 2),
      n.cast('string'),
      n.alias('z').cast('string'),
      col('xs').getItem(0),
      s.substr(1, 2),
      s.like('a'),
      n.eqNullSafe(1),
      F.call_function('abs', 'n'),
    ];
    expect(await sample.select(columns).columns()).toEqual([
      '(NOT (n = 1))',
      '((n >= 1) AND (n <= 2))',
      '(n IN (1, 2))',
      'n',
      'z',
      'xs[0]',
      'substr(s, 1, 2)',
      's LIKE a',
      '(n <=> 1)',
      'abs(n)',
    ]);
  });
});

describe('printing', () => {
  const mixed = spark.sql(`SELECT * FROM VALUES
    (1, 'a rather long piece of text', X'6869', map('k', array(1, null))), (null, '日本\\n', null, null) t(id, text, bytes, m)`);
  const two = mixed.select('id', 'text');

  test.each([
    [
      () => mixed.show(),
      `
+----+--------------------+-------+----------------+
|  id|                text|  bytes|               m|
+----+--------------------+-------+----------------+
|   1|a rather long pie...|[68 69]|{k -> [1, NULL]}|
|NULL|              日本\\n|   NULL|            NULL|
+----+--------------------+-------+----------------+
`,
    ],
    [
      () => two.show(1, false),
      `
+---+---------------------------+
|id |text                       |
+---+---------------------------+
|1  |a rather long piece of text|
+---+---------------------------+
only showing top 1 row`,
    ],
    [
      () => two.show(1, { vertical: true }),
      `
-RECORD 0--------------------
 id   | 1${' '.repeat(20)}
 text | a rather long pie...${' '}
only showing top 1 row`,
    ],
    [
      () => mixed.drop('bytes').printSchema(),
      `
root
 |-- id: integer (nullable = true)
 |-- text: string (nullable = false)
 |-- m: map (nullable = true)
 |    |-- key: string
 |    |-- value: array (valueContainsNull = false)
 |    |    |-- element: integer (containsNull = true)
`,
    ],
  ])('prints what Spark prints: %#', async (print, text) => {
    expect(await printedBy(print)).toBe(text.slice(1));
  });

  test('explain shows the plans, and on request the generated code', async () => {
    const query = birds.filter(col('grams').gt(1));
    expect(await printedBy(() => query.explain())).toMatch(
      /Optimized Logical Plan[^]*Physical Plan/,
    );
    expect(await printedBy(() => query.explain('codegen'))).toMatch(/Generated Code[^]*for \(/);
  });
});

describe('the session', () => {
  test('getOrCreate gives the running session, with the new settings', () => {
    expect(SparkSession.builder.config('my.key', 7).getOrCreate()).toBe(spark);
    expect([spark.conf.get('my.key'), spark.conf.get('absent', null)]).toEqual(['7', null]);
    expect(() => spark.conf.set('spark.sql.session.timezone', 'UTC')).toThrow(
      'spark.sql.session.timeZone',
    );
    expect(() => spark.conf.set('spark.sql.session.timeZone', 'Mars/Olympus')).toThrow(
      'is not a time zone',
    );
    expect(() => spark.conf.set('spark.master', 'local')).toThrow('CANNOT_MODIFY_CONFIG');
  });

  test('the time zone decides the text of a timestamp, and not its instant', async () => {
    const moment = new Date('2024-01-01T00:00:00Z');
    spark.conf.set('spark.sql.session.timeZone', 'Asia/Tokyo');
    const rows = await tuplesOf(spark.sql`SELECT ${moment}, CAST(${moment} AS STRING)`);
    spark.conf.unset('spark.sql.session.timeZone');
    expect(rows).toEqual([[moment, '2024-01-01 09:00:00']]);
  });

  test('values are parameters, and never text', async () => {
    const name = "wren' OR '1'='1";
    expect(await spark.sql`SELECT * FROM ${birds} WHERE name = ${name}`.count()).toBe(0);
    expect(await tuplesOf(spark.sql('SELECT :a + :b', { a: 1, b: 2n }))).toEqual([[3]]);
    expect(await tuplesOf(spark.sql('SELECT ?, ?', [[1, 2], null]))).toEqual([[[1, 2], null]]);
    expect(() => spark.sql`SELECT '${name}'`).toThrow('inside quotes');
  });

  test('a query binds a view as it stands at the call', async () => {
    spark.range(3).createOrReplaceTempView('numbers');
    const before = spark.table('numbers');
    spark.sql('SELECT id * 10 AS id FROM numbers').createOrReplaceTempView('numbers');
    expect((await tuplesOf(before)).flat()).toEqual([0, 1, 2]);
    expect((await tuplesOf(spark.table('numbers'))).flat()).toEqual([0, 10, 20]);
  });

  test('commands run in call order, and later work waits for them', async () => {
    spark.sql('CREATE TABLE log (n INT)');
    spark.sql('INSERT INTO log VALUES (1)');
    spark.sql('SET my.step = 1');
    spark.conf.set('my.step', 2);
    spark.sql('INSERT INTO log SELECT n + 1 FROM log');
    expect((await tuplesOf(spark.table('log').sort('n'))).flat()).toEqual([1, 2]);
    expect(spark.conf.get('my.step')).toBe('2');
  });

  test('only a command can be awaited, and its failure reaches whoever looks', async () => {
    expect('then' in spark.sql('SELECT 1')).toBe(false);
    expect(await (await spark.sql('SET my.word = yes')).collect()).toEqual([
      { key: 'my.word', value: 'yes' },
    ]);
    await expect(spark.sql('DROP TABLE absent')).rejects.toThrow('TABLE_OR_VIEW_NOT_FOUND');
    await expect(spark.sql('DROP TABLE absent').limit(1).count()).rejects.toThrow(
      'TABLE_OR_VIEW_NOT_FOUND',
    );
    expect(await spark.range(2).count()).toBe(2);
  });

  test('a DataFrame cannot be used inside a task', async () => {
    await expect(
      spark.sparkContext
        .parallelize([1])
        .map(() => String(birds))
        .collect(),
    ).rejects.toThrow('a DataFrame');
  });
});

test('a chain too long for the stack is refused by name', async () => {
  let frame = spark.range(1);
  for (let i = 0; i < 20_000; i++) frame = frame.filter(col('id').geq(0));
  await expect(frame.schema()).rejects.toMatchObject({ condition: 'QUERY_TOO_COMPLEX' });
  await expect(frame.count()).rejects.toMatchObject({ condition: 'QUERY_TOO_COMPLEX' });
});
