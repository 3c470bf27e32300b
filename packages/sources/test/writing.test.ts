import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, watch } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { onCluster } from '../../api/test/support/master';
import { ALL_ROWS, exactRows, FLAT_ROWS, manyRows, readBack } from './support/samples';
import { folder, spark, tuplesOf } from './support/session';

let count = 0;
const newPath = (ending = '') => join(folder, `out-${count++}${ending}`);
const filesIn = (path) => readdirSync(path, { recursive: true }).map(String).sort();
const idsIn = async (path) =>
  (await tuplesOf(spark.read.parquet(path).select('id').orderBy('id'))).flat();
const rowsOf = (query) => tuplesOf(spark.sql(`SELECT * FROM ${query} ORDER BY ALL`));

async function written(query, options = {}, format = 'csv') {
  const path = newPath(`.${format}`);
  await spark
    .sql(query)
    .write.format(format)
    .options({ singleFile: true, ...options })
    .save(path);
  return readFileSync(path);
}

describe('save modes', () => {
  test('decide what happens to a folder that is there', async () => {
    const path = newPath();
    await spark.range(0, 2, 1, 2).write.parquet(path);
    expect(filesIn(path).map((name) => name.replace(/(?<=\d{5})-.*-c/, '-c'))).toEqual([
      '_SUCCESS',
      'part-00000-c000.snappy.parquet',
      'part-00001-c000.snappy.parquet',
    ]);
    await expect(spark.range(1).write.parquet(path)).rejects.toThrow('PATH_ALREADY_EXISTS');
    await spark.range(9).write.mode('ignore').parquet(path);
    await Promise.all([2, 3].map((id) => spark.range(id, id + 1).write.parquet(path, 'append')));
    expect(await idsIn(path)).toEqual([0, 1, 2, 3]);
    await spark.read
      .parquet(path)
      .selectExpr('id * 2 AS id')
      .write.save(path, { mode: 'overwrite' });
    expect(await idsIn(path)).toEqual([0, 2, 4, 6]);
  });

  test.each(['append', 'overwrite'])(
    'a failed or cancelled %s leaves the old data',
    async (mode) => {
      const path = newPath();
      await spark.range(2).write.parquet(path);
      const before = filesIn(path);
      const failing = spark.range(0, 4, 1, 4).selectExpr('6 DIV (3 - id) AS id');
      await expect(failing.write.parquet(path, mode)).rejects.toThrow('DIVIDE_BY_ZERO');
      const endless = spark
        .range(0, 1e13, 1, 2)
        .write.parquet(path, { mode, signal: AbortSignal.timeout(100) });
      await expect(endless).rejects.toThrow('SPARK_JOB_CANCELLED');
      expect(filesIn(path)).toEqual(before);
      expect(readdirSync(folder).filter((name) => name.startsWith('.staging'))).toEqual([]);
    },
  );

  // The program has a master of its own.
  test.skipIf(onCluster).each([
    ['overwrite', /^\.staging/, 'parent'],
    ['overwrite', /^out-/, 'parent'],
    ['append', /^_commit/, 'table'],
    ['append', /^k=/, 'table'],
  ])(
    'a killed %s leaves the old data or the new, if %s has just appeared',
    async (mode, sign, where) => {
      const path = newPath();
      await spark.range(3).selectExpr('id', '-1 AS k').write.partitionBy('k').parquet(path);
      const program = `require('firesteel').SparkSession.builder.master('local[1]').getOrCreate()
      .range(100).selectExpr('id', 'id AS k').write.parquet(...process.argv.slice(1), 'k')`;
      const child = spawn(process.execPath, ['-e', program, path, mode]);
      const watcher = watch(
        where === 'parent' ? folder : path,
        (_, name) => sign.test(name!) && child.kill('SIGKILL'),
      );
      await once(child, 'exit');
      watcher.close();
      expect([3, mode === 'append' ? 103 : 100]).toContain(await spark.read.parquet(path).count());
      await spark.range(1).write.parquet(path, 'overwrite');
    },
  );
});

describe('partitions', () => {
  test('have their values escaped, and read back', async () => {
    const path = newPath();
    const keys = ['a/b', '..', 'x=%20y', 'é *', ' ', 'a\nb', null];
    const frame = spark.createDataFrame(
      keys.map((key, id) => ({ id, 'the key': key, '.day': id % 2 })),
    );
    await frame.write.partitionBy('the key', '.day').json(path);
    expect(readdirSync(path)).toEqual(
      expect.arrayContaining(['the key=a%2Fb', 'the key=__HIVE_DEFAULT_PARTITION__']),
    );
    expect(await exactRows(await readBack(frame, 'json', path))).toEqual(await exactRows(frame));
  });

  test('get one file each from a task, with its rows in order', async () => {
    const path = newPath();
    const frame = spark
      .range(0, 150_000, 1, 1)
      .selectExpr('id', '9007199254740992 + id % 150 AS key');
    await frame.write.csv(path, { partitionBy: 'key' });
    const files = filesIn(path).filter((name) => name.endsWith('.csv'));
    expect(files).toHaveLength(150);
    const expected = Array.from({ length: 1000 }, (_, i) => `${150 * i + 1}\n`).join('');
    expect(readFileSync(join(path, files[1]), 'utf8')).toBe(expected);
  });

  test('are overwritten all, or with dynamic, only those that get rows', async () => {
    const path = newPath();
    const save = (from, to, options = {}) =>
      spark
        .range(from, to)
        .selectExpr('id', 'id % 3 AS k')
        .write.parquet(path, { partitionBy: ['k'], mode: 'overwrite', ...options });
    await save(0, 6);
    await save(10, 11, { partitionOverwriteMode: 'dynamic' });
    expect(await idsIn(path)).toEqual([0, 2, 3, 5, 10]);
    await save(20, 21);
    expect(await idsIn(path)).toEqual([20]);
  });
});

describe('files', () => {
  test('can be one ordinary file, compressed as its name says', async () => {
    const path = newPath('.csv.gz');
    const save = (frame, options = {}) =>
      frame.write.csv(path, { singleFile: true, header: true, ...options });
    await save(spark.range(0, 4, 1, 3));
    expect(String(gunzipSync(readFileSync(path)))).toBe('id\n0\n1\n2\n3\n');
    await expect(save(spark.range(1), { mode: 'append' })).rejects.toThrow('cannot be appended to');
    await save(spark.read.csv(path, { header: true }).filter('id > 9'), { mode: 'overwrite' });
    expect(String(gunzipSync(readFileSync(path)))).toBe('id\n');
  });

  test('hold at most maxRecordsPerFile rows', async () => {
    const path = newPath();
    await spark
      .range(0, 5, 1, 1)
      .selectExpr('string(id)')
      .write.text(path, { maxRecordsPerFile: 2 });
    const contents = filesIn(path).map((name) => readFileSync(join(path, name), 'utf8'));
    expect(contents).toEqual(['', '0\n1\n', '2\n3\n', '4\n']);
  });

  test.each([
    [{ header: true }, 'text,n,none\n"=a""b",-1.5,\n'],
    [{ locale: 'de-DE', sep: ';' }, '"=a""b";-1,5;\n'],
    [{ escapeFormulas: true }, '"\'=a""b",-1.5,\n'],
    [{ quoteAll: true, nullValue: 'NA', lineSep: '\r\n' }, '"=a""b","-1.5",NA\r\n'],
    [{ sep: '.', escape: '\\' }, '"=a\\"b"."-1.5".\n'],
    [{ quote: '', sep: '\t', byteOrderMark: true }, '\ufeff=a"b\t-1.5\t\n'],
  ])('of CSV follow %j', async (options, expected) => {
    expect(
      String(await written(`SELECT '=a"b' AS text, -1.5 AS n, int(NULL) AS none`, options)),
    ).toBe(expected);
  });

  test('take another encoding, if it has the characters', async () => {
    expect([...(await written("SELECT '€é'", { encoding: 'windows-1252' }))]).toEqual([
      0x80, 0xe9, 10,
    ]);
    await expect(written("SELECT 'ж'", { encoding: 'latin1' })).rejects.toThrow(
      "'ж', which latin1 lacks",
    );
  });

  test.each([
    [(write, path) => write.mode('replace').csv(path), 'INVALID_SAVE_MODE'],
    [(write, path) => write.csv(path, { heder: true }), 'Did you mean `header`'],
    [(write, path) => write.text(path), 'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE'],
    [(write, path) => write.parquet(path, { compression: 'lzo' }), 'one of snappy'],
    [(write, path) => write.partitionBy('c').csv(path), 'no column `c`'],
    [(write, path) => write.partitionBy('a', 'A').csv(path), 'COLUMN_ALREADY_EXISTS'],
    [(write, path) => write.partitionBy('a', 'b').csv(path), 'ALL_PARTITION_COLUMNS_NOT_ALLOWED'],
    [(write, path) => write.partitionBy('a').csv(path, { singleFile: true }), 'singleFile'],
    [(write, path) => write.csv(path, { singleFile: true, compression: 'gzip' }), 'end in .csv.gz'],
    [(write) => write.save(), 'Give the path'],
    [(write) => write.bucketBy(2, 'a'), 'UNSUPPORTED_FEATURE.BUCKETING'],
  ])('are not begun after %s', async (call, message) => {
    const path = newPath();
    await expect(async () => call(spark.sql('SELECT 1 AS a, 2 AS b').write, path)).rejects.toThrow(
      message,
    );
    expect(existsSync(path)).toBe(false);
  });
});

describe('tables', () => {
  test('are made, added to by name or by position, and replaced', async () => {
    const frame = (values) => spark.sql(`SELECT ${values}`).write;
    await frame("'x' AS k, 1 AS v").format('json').partitionBy('k').saveAsTable('saved');
    await expect(frame('1 AS v').saveAsTable('saved')).rejects.toThrow(
      'TABLE_OR_VIEW_ALREADY_EXISTS',
    );
    await frame('1 AS v').mode('ignore').saveAsTable('saved');
    await frame("'y' AS k, 2 AS v").saveAsTable('saved', { mode: 'append' });
    await frame("3, 'z'").insertInto('saved');
    expect(await rowsOf('saved')).toEqual([
      [1, 'x'],
      [2, 'y'],
      [3, 'z'],
    ]);
    await expect(frame("'y' AS k, 2 AS v").saveAsTable('saved', 'csv', 'append')).rejects.toThrow(
      'is (json)',
    );
    await frame("4, 'z'").insertInto('saved', true, { partitionOverwriteMode: 'dynamic' });
    await spark.sql("INSERT OVERWRITE saved PARTITION (k = 'x') SELECT 5");
    await spark.sql("TRUNCATE TABLE saved PARTITION (k = 'y')");
    expect(await rowsOf('saved')).toEqual([
      [4, 'z'],
      [5, 'x'],
    ]);
    await spark
      .table('saved')
      .selectExpr('sum(v) AS total')
      .write.mode('overwrite')
      .saveAsTable('saved');
    expect(await rowsOf('saved')).toEqual([[9]]);
  });

  test('are not needed to write from SQL', async () => {
    const path = newPath();
    for (const id of [1, 2]) {
      await spark.sql(
        `INSERT OVERWRITE DIRECTORY '${path}' USING csv OPTIONS (header true) SELECT ${id} AS id`,
      );
    }
    expect(await rowsOf(`'${path}'`)).toEqual([[2]]);
  });
});

describe('what is written reads back the same', () => {
  test.each([
    ['csv', FLAT_ROWS, { header: true, compression: 'zstd', timeZone: 'Asia/Kolkata' }],
    ['json', ALL_ROWS, { compression: 'bzip2' }],
    ['csv', "SELECT explode(array(NULL, 'a', '', NULL)) AS id", {}],
    ['csv', 'SELECT explode(array(NULL, 1, NULL)) AS id', { singleFile: true }],
    ['parquet', ALL_ROWS, {}],
    [
      'parquet',
      "SELECT 1 AS id, INTERVAL '1-2' YEAR TO MONTH AS a, array(INTERVAL 3 DAYS) AS b, NULL AS c",
      {},
    ],
  ])('for every type in %s', async (format, query, options) => {
    const [frame, path] = [spark.sql(query), newPath()];
    await frame.write.save(path, { format, ...options });
    expect(await exactRows(await readBack(frame, format, path, options))).toEqual(
      await exactRows(frame),
    );
  });

  test.each(['snappy', 'zstd', 'lz4_raw', 'gzip', 'brotli', 'none'])(
    'in Parquet with %s, here and in DuckDB',
    async (compression) => {
      const [frame, path] = [
        spark.sql(manyRows(compression === 'snappy' ? 150_000 : 3000)),
        newPath(),
      ];
      await frame.write.parquet(path, { compression });
      const digest = (
        source,
      ) => `SELECT CAST(count(name) + count(DISTINCT late) + sum(early) + sum(run * few + half)
      + sum(length(name || kind) * id) + count_if(flag) AS DOUBLE) FROM ${source} WHERE id > 10 AND kind < 'kind 6'`;
      frame.createOrReplaceTempView('many');
      const expected = await tuplesOf(spark.sql(digest('many')));
      expect(await tuplesOf(spark.sql(digest(`'${path}'`)))).toEqual(expected);
      const duck = await (await DuckDBInstance.create()).connect();
      expect((await duck.runAndReadAll(digest(`'${path}/*.parquet'`))).getRows()).toEqual(expected);
    },
  );

  const text = fc.oneof(
    fc.string({ unit: fc.constantFrom(...'a1,;|"\'\\\t\r\n #=é😀\ufeff\u00a0\0'), maxLength: 6 }),
    fc.constantFrom('', 'null'),
  );
  const VALUES = {
    STRING: text,
    BOOLEAN: fc.boolean(),
    INT: fc.integer(),
    BIGINT: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    DOUBLE: fc.double(),
    FLOAT: fc.float(),
    TIMESTAMP: fc.date({
      min: new Date('0001-01-02'),
      max: new Date('9999-12-30'),
      noInvalidDate: true,
    }),
  };
  const NESTED = {
    'ARRAY<STRING>': fc.array(fc.option(text)),
    'ARRAY<STRUCT<a: ARRAY<INT>, b: STRING>>': fc.array(
      fc.option(fc.record({ a: fc.option(fc.array(fc.option(fc.integer()))), b: text })),
    ),
  };
  const CSV = fc.record(
    {
      header: fc.boolean(),
      sep: fc.constantFrom(',', ';', '\t', '||'),
      quote: fc.constant("'"),
      escape: fc.constant('\\'),
      comment: fc.constant('#'),
      nullValue: fc.constant('NA'),
      quoteAll: fc.boolean(),
      encoding: fc.constant('utf-16'),
    },
    { requiredKeys: [] },
  );

  test.each([
    ['csv', VALUES, CSV],
    ['json', { ...VALUES, ...NESTED }, fc.record({ ignoreNullFields: fc.boolean() })],
    ['parquet', { ...VALUES, ...NESTED }, fc.constant({})],
  ])('for any rows and options in %s', async (format, values, anyOptions) => {
    const tables = fc
      .array(fc.constantFrom('STRING', ...Object.keys(values)), { minLength: 1, maxLength: 4 })
      .chain((types) =>
        fc.tuple(
          fc.constant(types),
          fc.array(fc.tuple(...types.map((type) => fc.option(values[type])))),
        ),
      );
    const property = fc.asyncProperty(tables, anyOptions, async ([types, rows], options) => {
      const frame = spark.createDataFrame(rows, types.map((type, i) => `c${i} ${type}`).join(', '));
      const path = newPath();
      await frame.coalesce(1).write.save(path, { format, ...options });
      const found = await readBack(frame, format, path, options);
      expect(await found.collect({ exact: true })).toEqual(await frame.collect({ exact: true }));
    });
    await fc.assert(property, { numRuns: Number(process.env.ROUND_TRIPS ?? (onCluster ? 3 : 30)) });
  });
});
