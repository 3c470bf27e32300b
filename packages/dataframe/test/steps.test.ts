/** What PySpark's answers cannot show: laziness, files, cancellation, long chains and our own additions. */
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import {
  ArrayType,
  col,
  DecimalType,
  functions as F,
  IntegerType,
  lit,
  Row,
  SparkSession,
  StructField,
  StructType,
  Window,
} from 'firesteel';
import { afterAll, describe, expect, test } from 'vitest';
import { onCluster } from '../../api/test/support/master';
import { printedBy, startSession, tuplesOf } from './support/session';

const spark = startSession();
const folder = mkdtempSync(join(tmpdir(), 'firesteel-steps-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const failure = (condition) => ({ condition: expect.stringMatching(condition) });

/** Ten rows, and how many of them have been computed. */
function counted() {
  const seen = spark.sparkContext.accumulator(0);
  const rows = spark.sparkContext.range(10, { numSlices: 2 }).map((n) => {
    seen.add(1);
    return { n, odd: n % 2 };
  });
  return { frame: spark.createDataFrame(rows, 'n INT, odd INT'), seen };
}

describe('as(schema)', () => {
  const rows =
    spark.sql(`SELECT * FROM VALUES (1L, 'a', 2.5D, array(struct(1 AS x, 2 AS y)), map(1, 2)),
    (3000000000, null, 3D, array(null), map(1, null)) t(id, name, size, points, m)`);

  test('picks the columns of the schema, and widens them', async () => {
    const typed = rows.as(
      'NAME STRING, id DOUBLE NOT NULL, points ARRAY<STRUCT<y: BIGINT>>, m MAP<BIGINT, DOUBLE>',
    );
    expect(await typed.collect()).toEqual([
      { NAME: 'a', id: 1, points: [{ y: 2 }], m: new Map([[1, 2]]) },
      { NAME: null, id: 3e9, points: [null], m: new Map([[1, null]]) },
    ]);
    expect((await typed.schema()).fields.map((field) => field.nullable)).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });

  test.each([
    ['nmae STRING', 'UNRESOLVED_COLUMN', '`name`'],
    ['points ARRAY<STRUCT<z: INT>>', 'UNRESOLVED_FIELD', '`points`.`element`.`z`'],
    ['size INT', 'INVALID_COLUMN_OR_FIELD_DATA_TYPE', '`size` is DOUBLE'],
    ['name INT', 'INVALID_COLUMN_OR_FIELD_DATA_TYPE', '`name` is STRING'],
    ['id INT', 'CAST_OVERFLOW', '3000000000'],
    ['name STRING NOT NULL', 'NOT_NULL_ASSERT_VIOLATION', '`name`'],
    [
      new StructType().add('points', new ArrayType(new StructType().add('x', 'int'), false)),
      'NOT_NULL',
      'points.element',
    ],
  ])('refuses %s', async (schema, condition, words) => {
    const message = expect.stringContaining(words);
    await expect(rows.as(schema).collect()).rejects.toMatchObject({
      ...failure(condition),
      message,
    });
  });
});

describe('schemas and rows', () => {
  test("a DataFrame's schema is made of the classes, and can make another", async () => {
    const schema = await spark.sql('SELECT array(1.5) xs').schema();
    expect(schema).toBeInstanceOf(StructType);
    expect(
      schema.equals(
        new StructType([new StructField('xs', new ArrayType(new DecimalType(2, 1), false), false)]),
      ),
    ).toBe(true);
    expect(await spark.createDataFrame([Row({ xs: [2.5] })], schema).collect()).toStrictEqual([
      { xs: [2.5] },
    ]);
  });

  test('a promise that no element is null does not outlast a step that breaks it', async () => {
    const schema = new StructType().add('xs', new ArrayType(new IntegerType(), false));
    const frame = spark
      .createDataFrame([[[1]]], schema)
      .select('xs', F.concat('xs', F.array(lit(null))));
    const { fields } = await (await frame.localCheckpoint()).schema();
    expect(fields.map((field) => field.dataType.containsNull)).toEqual([false, true]);
  });

  test.each([
    [() => new DecimalType(39), 'DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION'],
    [() => new DecimalType(2, 3), 'DECIMAL_SCALE'],
    [() => new StructField('a', IntegerType), 'NOT_DATATYPE'],
    [() => new StructType(['a']), 'NOT_STRUCT_FIELD'],
    [() => StructType.fromJson({ type: 'struct' }), 'INVALID_JSON_DATA_TYPE'],
    [() => Row(1), 'NOT_DICT'],
    [() => F.transform('xs', () => 1), 'NOT_COLUMN'],
    [() => F.lag('x', { ofset: 2 }), '`offset`'],
    [() => F.make_timestamp({ days: 'd' }), 'REQUIRED_PARAMETER_NOT_FOUND'],
    [() => F.rank().over('a'), 'NOT_WINDOWSPEC'],
    [() => Window.rowsBetween('a', 1), 'NOT_INT'],
    [() => spark.range(1).sample(1.5), 'VALUE_NOT_BETWEEN'],
    [() => spark.range(1).repartition(0), 'PARTITION_COUNT'],
    [() => spark.range(1).summary('median'), "'median' is not a statistic"],
    [() => spark.range(1).dropna({ subest: ['id'] }), '`subset`'],
    [() => spark.range(1).replace({ 1: 2 }), 'use a Map'],
    [() => spark.range(1).dropDuplicates('a', 'b'), 'too many arguments'],
    [() => spark.range(1).persist('disk'), 'StorageLevel'],
    [() => spark.range(1).transform(() => 1), 'NOT_DATAFRAME'],
  ])('a mistake throws at the call: %#', (mistake, words) => {
    expect(mistake).toThrow(words);
  });
});

describe('steps that need rows', () => {
  test('pivot finds its values at the first action, and only once', async () => {
    const { frame, seen } = counted();
    const pivoted = frame.groupBy().pivot('odd').sum('n');
    await spark.range(1).count();
    expect(seen.value).toBe(0);
    expect(await pivoted.columns()).toEqual(['0', '1']);
    expect(await pivoted.collect()).toEqual([{ 0: 20, 1: 25 }]);
    expect(seen.value).toBe(20);
  });

  test('they can feed a command', async () => {
    const turned = spark.range(3).groupBy().pivot('id').count().zipWithIndex().transpose('index');
    await spark.sql`CREATE TABLE turned USING parquet AS SELECT * FROM ${turned}`;
    expect(await spark.table('turned').count()).toBe(3);
  });

  test('too many columns are refused by name', async () => {
    const other = spark.newSession();
    other.conf.set('spark.sql.pivotMaxValues', 2);
    await expect(other.range(3).groupBy().pivot('id').count().collect()).rejects.toMatchObject(
      failure('PIVOT_TOO_MANY_VALUES'),
    );
    await expect(other.range(501).transpose().collect()).rejects.toMatchObject(
      failure('TRANSPOSE_EXCEED_ROW_LIMIT'),
    );
  });

  test('zipWithIndex and tail follow the order across partitions and batches', async () => {
    const indexed = spark.range(0, 300_000, 1, 3).filter('id % 3 = 0').zipWithIndex();
    expect(await indexed.filter('id <> 3 * index').count()).toBe(0);
    expect((await indexed.tail(40_000)).map((row) => row.index)).toEqual(
      Array.from({ length: 40_000 }, (_, i) => 60_000 + i),
    );
  });
});

describe('checkpoints', () => {
  test('an eager one is computed once, at once', async () => {
    const { frame, seen } = counted();
    const saved = await frame.groupBy('odd').count().localCheckpoint();
    expect(seen.value).toBe(10);
    expect(await tuplesOf(saved.join(saved, 'odd').orderBy('odd'))).toEqual([
      [0, 5, 5],
      [1, 5, 5],
    ]);
    expect(seen.value).toBe(10);
  });

  test('a lazy one waits for an action', async () => {
    const { frame, seen } = counted();
    const saved = await frame.localCheckpoint(false);
    expect(seen.value).toBe(0);
    expect([await saved.count(), await saved.filter('odd = 1').count(), seen.value]).toEqual([
      10, 5, 10,
    ]);
  });

  // The cluster's workers do not see this machine's folders.
  test.skipIf(onCluster)('a reliable one needs a folder, and outlives its source', async () => {
    const path = join(folder, 'source.csv');
    writeFileSync(path, 'a\nb\n');
    await expect(spark.read.csv(path).checkpoint()).rejects.toThrow('setCheckpointDir');
    spark.sparkContext.setCheckpointDir(join(folder, 'checkpoints'));
    const saved = await spark.read.csv(path).checkpoint();
    rmSync(path);
    expect(await tuplesOf(saved)).toEqual([['a'], ['b']]);
    expect(readdirSync(join(folder, 'checkpoints'))).toHaveLength(1);
  });
});

describe('samples', () => {
  const numbers = spark.range(0, 20_000, 1, 2);

  test('with replacement, a row appears as often as the fraction says on average', async () => {
    const counts = numbers.sample(true, 2, 1).groupBy('id').count();
    const [{ rows, distinct }] = await counts
      .agg(F.sum('count').alias('rows'), F.count('*').alias('distinct'))
      .collect();
    expect(rows / 20_000).toBeCloseTo(2, 1);
    expect(distinct / 20_000).toBeCloseTo(1 - Math.exp(-2), 1);
  });

  test('without a seed, each action still sees the same rows', async () => {
    const total = numbers.sample(0.5).withColumn('draw', F.rand()).agg(F.sum('id'), F.max('draw'));
    const first = await tuplesOf(total);
    await spark.catalog.clearCache();
    expect(await tuplesOf(total)).toEqual(first);
  });

  test('randomSplit deals each row out once', async () => {
    const [a, b, c] = numbers.repartition(3).randomSplit([1, 0, 3]);
    expect(await tuplesOf(a.union(b).union(c).agg(F.count('id'), F.countDistinct('id')))).toEqual([
      [20_000, 20_000],
    ]);
  });

  test('freqItems holds just the values that are frequent, null too', async () => {
    const values = spark.createDataFrame(['a', 'a', null, null, 'b']);
    expect(
      await tuplesOf(values.freqItems(['value'], 0.4).select(F.sort_array('value_freqItems'))),
    ).toEqual([[[null, 'a']]]);
  });
});

describe.skipIf(onCluster)('the files behind rows', () => {
  const paths = ['one.csv', 'two.csv'].map((name) => join(folder, name));
  paths.forEach((path, i) => writeFileSync(path, `${i},x\n`));
  const rows = spark.read.csv(paths);
  const namesIn = async (frame) =>
    (await tuplesOf(frame.select(F.input_file_name()))).map(([url]) => basename(url));

  test('input_file_name reaches through projections, filters and unions', async () => {
    expect(await namesIn(rows.select('_c1').filter('_c0 = 1'))).toEqual(['two.csv']);
    expect(await namesIn(rows.select('_c0').union(spark.sql("SELECT 'z'")))).toEqual([
      'one.csv',
      'two.csv',
      '',
    ]);
    expect(await rows.filter(F.input_file_name().endswith('one.csv')).collect()).toEqual([
      { _c0: '0', _c1: 'x' },
    ]);
    expect(await rows.groupBy(F.input_file_name().alias('file')).count().count()).toBe(2);
    await expect(namesIn(rows.join(rows, '_c0'))).rejects.toMatchObject(failure('MULTI_SOURCES'));
  });

  test('inputFiles lists each once', async () => {
    expect((await rows.union(rows).inputFiles()).map((url) => basename(url))).toEqual([
      'one.csv',
      'two.csv',
    ]);
    expect(await spark.range(1).inputFiles()).toEqual([]);
  });
});

describe('a long chain of withColumn', () => {
  function chain(start, length, step) {
    const frames = [start];
    for (let i = 0; i < length; i++) frames.push(step(frames[i], i));
    return frames;
  }
  const start = spark.newSession();
  start.conf.set('spark.sql.planChangeValidation', true);
  const first = start.range(3).toDF('c0');
  const counting = (frame, i) => frame.withColumn(`c${i + 1}`, col(`c${i}`).plus(1));

  test('is a plan of a few nodes, however long', async () => {
    const last = chain(spark.range(3).toDF('c0'), 3_000, counting).at(-1);
    const plan = await printedBy(() => last.select('c3000').explain());
    expect(plan.split('\n').length).toBeLessThan(40);
    expect(await tuplesOf(last.filter('c0 = 2').select('c1', 'c1500', 'c3000'))).toEqual([
      [3, 1502, 3002],
    ]);
  });

  test('each step keeps its own columns, and may branch', async () => {
    const frames = chain(first, 40, counting);
    expect(await frames[40].columns()).toHaveLength(41);
    const branch = frames[30].withColumn('C5', col('c30').multiply(2)).withColumn('c31', col('c5'));
    expect((await branch.tail(1))[0]).toMatchObject({ c4: 6, C5: 64, c30: 32, c31: 64 });
    expect((await branch.columns()).slice(4, 7)).toEqual(['c4', 'C5', 'c6']);
    expect(await frames[25].columns()).toHaveLength(26);
    await expect(frames[25].select('c26').collect()).rejects.toMatchObject(
      failure('UNRESOLVED_COLUMN'),
    );
    expect(await tuplesOf(frames[40].join(frames[35], 'c35').select(F.sum('c40')))).toEqual([
      [123],
    ]);
  });

  test('gives what the same steps give one at a time', async () => {
    const steps = [
      (frame) =>
        frame.withColumn(
          'c0',
          F.when(col('c0').mod(2).eq(0), col('c0').plus(3)).otherwise(col('c0').multiply(2)),
        ),
      (frame, i) =>
        frame.withColumns({ [`a${i}`]: col('c0'), [`b${i}`]: F.array(`a${i}`, lit(i)) }),
      (frame, i) =>
        frame
          .withColumn(
            't',
            F.concat_ws(
              '',
              F.transform(`b${i - 1}`, (x) => x.plus(col('c0'))),
            ),
          )
          .withColumnRenamed('t', `t${i}`),
      (frame, i) =>
        i % 3 === 0
          ? frame.withColumn(`r${i}`, F.rank().over(Window.orderBy('c0')))
          : frame.drop(`a${i - 2}`),
    ];
    const whole = chain(first, 48, (frame, i) => steps[i % 4](frame, i)).at(-1);
    const stepwise = chain(first, 48, (frame, i) => steps[i % 4](frame, i).offset(0)).at(-1);
    expect((await whole.schema()).json()).toBe((await stepwise.schema()).json());
    expect(await whole.orderBy('a45').collect()).toEqual(await stepwise.orderBy('a45').collect());
  });
});

test('a long chain of unionByName stays shallow', async () => {
  const frames = Array.from({ length: 1_000 }, (_, n) =>
    spark.range(1).select(lit(n).alias('n'), 'id'),
  );
  const all = frames.reduce((left, right) => left.unionByName(right.select('id', 'n')));
  expect(await all.columns()).toEqual(['n', 'id']);
});

test('a permanent view never stores the secret in a URL', async () => {
  // It is refused before anything is opened.
  const create = spark.sql(
    "CREATE VIEW leaky AS SELECT * FROM 'https://ann:hush@data.invalid/a.csv'",
  );
  await expect(create).rejects.toMatchObject(failure('SECRET_NOT_STORED'));
});

test('columns that share a name are cleaned each on its own', async () => {
  const twins = spark.sql("SELECT string(null) a, int(null) a, 'x' `b.c`");
  expect(await tuplesOf(twins.fillna('?').fillna(0).replace('x', 'y').dropna())).toEqual([
    ['?', 0, 'y'],
  ]);
});

describe('actions', () => {
  const rows = spark.range(0, 4, 1, 2);

  test('foreach and foreachPartition run on the workers', async () => {
    const [sum, partitions] = [0, 0].map((zero) => spark.sparkContext.accumulator(zero));
    await rows.foreach((row) => sum.add(row.id));
    await rows.foreachPartition((part) => partitions.add([...part].length === 2 ? 1 : 0));
    expect([sum.value, partitions.value]).toEqual([6, 2]);
  });

  const signal = AbortSignal.abort();
  test.each([
    ...[
      'collect',
      'first',
      'head',
      'count',
      'isEmpty',
      'show',
      'schema',
      'columns',
      'dtypes',
      'explain',
      'inputFiles',
    ].map((name) => [name, []]),
    ...['take', 'tail', 'head', 'show', 'printSchema'].map((name) => [name, [1]]),
    ...['foreach', 'foreachPartition'].map((name) => [name, [() => {}]]),
    ...['corr', 'cov'].map((name) => [name, ['id', 'id']]),
    ['approxQuantile', ['id', [0.5], 0]],
  ])('a signal cancels %s', async (name, args) => {
    await expect(rows[name](...args, { signal })).rejects.toMatchObject(
      failure('SPARK_JOB_CANCELLED'),
    );
  });

  test('a signal cancels toLocalIterator', async () => {
    await expect(rows.toLocalIterator({ signal }).next()).rejects.toMatchObject(
      failure('SPARK_JOB_CANCELLED'),
    );
  });
});

test('disposing of a session stops it', async () => {
  expect(SparkSession.active()).toBe(spark);
  await spark[Symbol.asyncDispose]();
  expect(SparkSession.getActiveSession()).toBeNull();
  await expect(spark.catalog.listTables()).rejects.toMatchObject(failure('NO_ACTIVE_SESSION'));
});
