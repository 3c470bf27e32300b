import { col, Decimal, functions as F, Timestamp } from 'firesteel';
import { describe, expect, test } from 'vitest';
import { printedBy, startSession, tuplesOf } from './support/session';

const spark = startSession();
const sc = spark.sparkContext;
const people = spark.createDataFrame(
  [
    [1, 'ada', 'a'],
    [2, 'bo', 'a'],
    [3, null, 'b'],
  ],
  'id INT, name STRING, team STRING',
);
people.createOrReplaceTempView('people');

const sql = (text: string) => tuplesOf(spark.sql(text));
const failureOf = (frame) =>
  frame.collect().then(
    () => expect.unreachable(),
    (error) => error,
  );

describe('scalar functions', () => {
  test('use outer variables, see nulls, and are named as in PySpark', async () => {
    const suffix = '!';
    const shout = (name, times) => (name === null ? 'nobody' : name + suffix.repeat(times));
    const frame = people.select(F.udf(shout)('name', col('id')), F.udf((id) => id / 2)('id'));
    expect(await frame.dtypes()).toEqual([
      ['shout(name, id)', 'string'],
      ['<lambda>(id)', 'string'],
    ]);
    expect(await tuplesOf(frame)).toEqual([
      ['ada!', '0.5'],
      ['bo!!', '1'],
      ['nobody', '1.5'],
    ]);
  });

  test('take and give nested values', async () => {
    const describeAll = F.udf(
      ({ id }, list, map) => ({ total: id + list[1] + map.get('k'), tags: new Map([['n', [id]]]) }),
      'total BIGINT, tags MAP<STRING, ARRAY<INT>>',
    );
    const call = describeAll(F.expr('struct(id)'), F.expr('array(1, 2)'), F.expr("map('k', 10)"));
    expect(await people.select(call.alias('x')).first()).toEqual({
      x: { total: 13, tags: new Map([['n', [1]]]) },
    });
  });

  test('keep every digit with `exact`, of all arguments or of those named', async () => {
    const big = spark.sql(
      "SELECT 9007199254740993 id, 1.50 price, TIMESTAMP '1969-01-01 00:00:00.000001' at",
    );
    const same = F.udf((...values) => values, 'id BIGINT, price DECIMAL(3,2), at TIMESTAMP', {
      exact: true,
    });
    expect(await big.select(same('id', 'price', 'at').alias('x')).first({ exact: true })).toEqual({
      x: { id: 9007199254740993n, price: new Decimal('1.50'), at: new Timestamp(-31535999999999) },
    });
    const kinds = F.udf((a, b) => `${typeof a} ${typeof b}`, { exact: ['id'] });
    expect(await tuplesOf(big.select(kinds('id', 'price'), kinds('price', 'id')))).toEqual([
      ['bigint number', 'number bigint'],
    ]);
    expect((await failureOf(big.select(kinds('price', 'at')))).message).toContain(
      '`exact` names `id`',
    );
    expect((await failureOf(big.select(F.udf((id) => id)('id')))).message).toMatch(
      /Argument 1 .* exact: true/,
    );
  });

  test('run in the loop of a task, even on constants, and leave their name out of it', async () => {
    const calls = sc.accumulator(0);
    const count = F.udf((x) => (calls.add(1), x), 'int', { name: 'secretName' });
    const frame = spark.range(1).select(count(F.lit(7)));
    const code = (await printedBy(() => frame.explain('codegen'))).split('function run')[1];
    expect(code).toMatch(/for \(.*udf1\(/s);
    expect(code).not.toContain('secretName');
    expect(calls.value).toBe(0);
    expect(await tuplesOf(frame)).toEqual([[7]]);
    expect(calls.value).toBe(1);
  });

  test('a nondeterministic one is called for each use', async () => {
    let last = 0;
    const next = F.udf(() => ++last, 'int');
    const both = (f) => tuplesOf(spark.range(2).select(f().alias('a'), f().alias('b')));
    expect(await both(next.asNondeterministic())).toEqual([
      [1, 2],
      [3, 4],
    ]);
    expect(await both(next)).toEqual([
      [1, 1],
      [2, 2],
    ]);
  });

  test('a registered one works in any clause, and earlier queries keep the old one', async () => {
    spark.udf.register('Parity', (id) => id % 2, 'int');
    const before = spark.sql(
      'SELECT parity(id), count(*) FROM people GROUP BY PARITY(id) ORDER BY 1',
    );
    spark.udf.register(
      'parity',
      F.udf(() => 5, 'int'),
    );
    expect(await before.collect()).toEqual([
      { 'Parity(id)': 0, 'count(1)': 1 },
      { 'Parity(id)': 1, 'count(1)': 2 },
    ]);
    expect(await sql('SELECT transform(array(1), x -> parity(x))')).toEqual([[[5]]]);
    expect((await failureOf(spark.sql('SELECT paritty(1)'))).message).toContain('`parity`');
  });

  test('a registered one hides a built-in one, but not from the engine', async () => {
    spark.udf.register('first', () => 'mine');
    expect(await sql('SELECT first(1), count(DISTINCT id), max(id) FROM people')).toEqual([
      ['mine', 3, 3],
    ]);
  });
});

describe('failures', () => {
  test.each([false, true])(
    'a throw names the function, its arguments and its line (async: %s)',
    async (waits) => {
      function parseName(name) {
        if (name === 'bo') throw new RangeError('too short');
        return name;
      }
      const f = F.udf(parseName, 'string', waits ? { concurrency: 2 } : {});
      const error = await failureOf(people.select(f('name')));
      expect(error.condition).toBe('FAILED_EXECUTE_UDF');
      expect(error.message).toMatch(
        /`parseName` \(udf at .*udfs.test.ts:\d+:\d+\) threw for \('bo'\): RangeError: too short\n\s+at .*udfs.test.ts:\d+/,
      );
      expect(error.cause.name).toBe('RangeError');
    },
  );

  test.each([
    [() => 1.5, 'FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME', /is INT, and cannot hold 1.5/],
    [() => 2 ** 31, 'FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME', /cannot hold 2147483648/],
    [() => Promise.reject(new Error('late')), 'ASYNC_FUNCTION_NOT_ALLOWED', /Declare it `async`/],
  ])('a result that does not fit: %s', async (f, condition, message) => {
    expect(await failureOf(people.select(F.udf(f, 'int')()))).toMatchObject({
      condition,
      message: expect.stringMatching(message),
    });
  });

  test.each([
    [() => F.udf(1), /must be a function/],
    [() => F.udf(Math.abs, 'integr'), /integr/i],
    [() => F.udf(Math.abs, 'int', { exactly: true }), /`exact`/],
    [() => F.udf(Math.abs, 'int', { concurrency: 0 }), /1 or more/],
    [() => F.udaf({ zero: () => 0 }, 'int'), /zero, reduce, merge/],
    [() => F.udtf(() => [], 'int'), /list of columns/],
    [
      () =>
        F.udtf(
          class {
            eval() {}
            terminate() {}
          },
          'a INT',
        ),
      /`terminate`/,
    ],
    [() => spark.udf.register('f', F.udf(Math.abs), 'int'), /has its type/],
    [
      () =>
        spark.udf.register(
          'f',
          F.udtf(() => [], 'a INT'),
        ),
      /spark.udtf/,
    ],
  ])('a mistake is reported at the call: %s', (define, message) => {
    expect(define).toThrow(message);
  });
});

describe('async functions', () => {
  test('keep to their bound, and keep rows and strings in order', async () => {
    const load = { now: 0 };
    const slow = F.udf(
      async (id, text) => {
        const running = ++load.now;
        await new Promise((resolve) => setTimeout(resolve, id % 3));
        load.now--;
        return { text, running };
      },
      'text STRING, running INT',
      { concurrency: 5 },
    );
    const texts = spark.range(0, 60, 1, 1).selectExpr('id', "concat('n', id) text").cache();
    const call = slow('id', 'text');
    const rows = await tuplesOf(
      texts.select(
        F.concat(F.upper('text'), call.getField('text'), 'text'),
        call.getField('running'),
      ),
    );
    expect(rows.map(([text]) => text)).toEqual(rows.map((_, i) => `N${i}n${i}n${i}`));
    expect(Math.max(...rows.map(([, running]) => running))).toBe(5);
  });

  test('are called once a row under a filter of their result, and not far past a limit', async () => {
    const calls = sc.accumulator(0);
    const echo = F.udf(async (id) => (calls.add(1), id), 'bigint');
    expect(await tuplesOf(people.select(echo('id').alias('x')).filter('x > 1'))).toEqual([
      [2],
      [3],
    ]);
    expect(calls.value).toBe(3);
    expect(await spark.range(0, 100_000, 1, 1).filter(echo('id').gt(2)).take(2)).toEqual([
      { id: 3 },
      { id: 4 },
    ]);
    expect(calls.value).toBeLessThan(100);
  });

  test.each([
    ['SELECT transform(array(1), x -> later(x))', 'LAMBDA_FUNCTION_WITH_ASYNC_UDF'],
    [
      'SELECT * FROM people a LEFT JOIN people b ON later(a.id + b.id) = 3',
      'ASYNC_UDF_IN_ON_CLAUSE',
    ],
  ])('are refused where nothing can wait: %s', async (query, name) => {
    spark.udf.register('later', async (x) => x, 'int');
    expect((await failureOf(spark.sql(query))).condition).toBe(`UNSUPPORTED_FEATURE.${name}`);
  });
});

describe('aggregate functions', () => {
  class Names {
    all = [];
    add(name) {
      this.all.push(name ?? '?');
      return this;
    }
  }
  const joined = spark.udf.register(
    'joined',
    F.udaf(
      {
        zero: () => new Names(),
        reduce: (names, name) => names.add(name),
        merge: (a, b) => b.all.reduce((names, name) => names.add(name), a),
        finish: ({ all }) => (all.join() === '?' ? null : all.toSorted().join('+')),
      },
      'string',
    ),
  );

  test('merge their states across partitions', async () => {
    const frame = spark
      .sql('SELECT /*+ REPARTITION(3) */ * FROM people')
      .groupBy('team')
      .agg(joined('name'))
      .orderBy('team');
    expect(await frame.collect()).toEqual([
      { team: 'a', 'joined(name)': 'ada+bo' },
      { team: 'b', 'joined(name)': null },
    ]);
  });

  test.each([
    ['SELECT joined(name) FROM people WHERE id > 9', [['']]],
    [
      'SELECT joined(DISTINCT team), joined(name) FILTER (WHERE id < 2) FROM people',
      [['a+b', 'ada']],
    ],
    ['SELECT count(DISTINCT id), joined(name) FROM people WHERE id = 3', [[1, null]]],
    ['SELECT count(DISTINCT id), joined(name) FROM people WHERE id > 9', [[0, '']]],
    [
      'SELECT (SELECT joined(name) FROM people b WHERE b.id = a.id + 1) FROM people a ORDER BY id',
      [['bo'], [null], ['']],
    ],
    ['SELECT joined(team) OVER (ORDER BY id) FROM people', [['a'], ['a+a'], ['a+a+b']]],
    [
      'SELECT team, joined(team) FROM people GROUP BY ALL ORDER BY 1',
      [
        ['a', 'a+a'],
        ['b', 'b'],
      ],
    ],
  ])('%s', async (query, rows) => {
    expect(await sql(query)).toEqual(rows);
  });

  test('agree with a built-in one over a wide sliding frame', async () => {
    const add = (a, b) => a + b;
    spark.udf.register('total', F.udaf({ zero: () => 0, reduce: add, merge: add }, 'bigint'));
    const rows = await sql(
      'SELECT total(id) OVER w, sum(id) OVER w FROM range(400) WINDOW w AS (ORDER BY id ROWS 300 PRECEDING)',
    );
    expect(rows.map(([own]) => own)).toEqual(rows.map(([, builtIn]) => builtIn));
  });

  test('a `reduce` that forgets to return is an error', async () => {
    const forgetful = F.udaf(
      { zero: () => [], reduce: (all, x) => void all.push(x), merge: (a) => a },
      'array<int>',
    );
    expect((await failureOf(people.agg(forgetful('id')))).message).toContain(
      'must return the state',
    );
  });
});

describe('table functions', () => {
  function* letters(text) {
    const row = {};
    for (const [place, letter] of [...(text ?? '')].entries())
      yield Object.assign(row, { place, letter });
  }
  const forms = {
    generator: letters,
    async: async function* (text) {
      yield* letters(text);
    },
    class: class {
      eval(text) {
        return text && [...text].map((letter, place) => [place, letter]);
      }
    },
  };

  test.each(Object.keys(forms))('as a table and laterally: %s', async (form) => {
    const f = F.udtf(forms[form], 'place INT, letter STRING');
    expect(await f(F.lit('hi')).collect()).toEqual([
      { place: 0, letter: 'h' },
      { place: 1, letter: 'i' },
    ]);
    spark.udtf.register('letters', f);
    expect(
      await sql('SELECT id, letter FROM people, LATERAL letters(name) WHERE place = 1'),
    ).toEqual([
      [1, 'd'],
      [2, 'o'],
    ]);
    const kept = [
      [2, 'b'],
      [2, 'o'],
      [3, null],
    ];
    expect(
      await sql('SELECT id, l FROM people LATERAL VIEW OUTER letters(name) AS p, l WHERE id > 1'),
    ).toEqual(kept);
    expect(
      await sql(
        'SELECT id, letter FROM people LEFT JOIN LATERAL letters(name) WHERE id > 1 ORDER BY 1, 2',
      ),
    ).toEqual(kept);
  });

  test('one column takes bare values, and a result must be rows', async () => {
    const upTo = spark.udtf.register('up_to', (n) => (n < 0 ? 'none' : Array(n).keys()), 'i INT');
    expect(await tuplesOf(upTo(2))).toEqual([[0], [1]]);
    expect((await failureOf(upTo(-1))).condition).toBe('UDTF_RETURN_NOT_ITERABLE');
  });
});
