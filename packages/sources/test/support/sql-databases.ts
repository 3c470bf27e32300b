/** What every SQL database must do alike. */
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { SparkSession } from 'firesteel';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startProxy } from './proxy';
import { folder, spark, tuplesOf, typesOf } from './session';
import { expectNumbers, failureOf, freshName, numbers, textOf } from './stores';

export interface Database {
  readonly url: string;
  /** Runs SQL through the database's own driver. */
  run(sql: string): Promise<unknown>;
  tables(): Promise<string[]>;
}

export const EVERY_TYPE = `
  SELECT * FROM VALUES
    (1, true, -128Y, -32768S, -2147483648, -9223372036854775808L, 1.5F, -1.7976931348623157E308D, -1234567.89BD,
     -9999999999999999999999999999.9999999999BD, '', X'', DATE '1000-01-01', TIMESTAMP '1969-12-31 23:59:59.999999Z', TIMESTAMP_NTZ '1000-01-01 00:00:00'),
    (2, false, 127Y, 32767S, 2147483647, 9007199254740993L, 16777216F, 0.1D, 0.01BD,
     0.0000000001BD, 'é😀 \\'"\\\\ \\t\\n?$1', X'00FF5C27', DATE '9999-12-31', TIMESTAMP '9999-12-31 23:59:59.999999Z', TIMESTAMP_NTZ '2024-03-10 02:30:00.000001'),
    (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)
  AS t(id, flag, tiny, small, whole, big, single, dbl, price, wide, words, bytes, day, instant, local)`;

export function testDatabase({ url, run, tables }: Database) {
  const read = (table, options = {}) => spark.read.jdbc(url, table, options);
  async function saved(frame, options = {}) {
    const table = freshName();
    await frame.write.jdbc(url, table, options);
    return table;
  }

  test('every type comes back as it was written', async () => {
    const frame = spark.sql(EVERY_TYPE);
    const table = await saved(frame);
    const back = read(table, { preferTimestampNTZ: true });
    const asWritten = back.selectExpr(
      ...(await frame.schema()).fields.map(
        ({ name, dataType }) => `CAST(${name} AS ${dataType.simpleString()}) AS ${name}`,
      ),
    );
    expect(await textOf(asWritten)).toEqual(await textOf(frame));
    expect(await typesOf(back.select('flag', 'big', 'price', 'wide', 'bytes', 'day'))).toBe(
      'struct<flag:boolean,big:bigint,price:decimal(9,2),wide:decimal(38,10),bytes:binary,day:date>',
    );
  });

  test('each filter keeps the same rows, pushed down or not', async () => {
    const table = await saved(spark.sql(EVERY_TYPE));
    const filters = [
      ['big = 9007199254740993', [2]],
      ['big > 9007199254740992', [2]],
      ['big IN (-9223372036854775808, 9007199254740992)', [1]],
      ['wide > 0 AND wide <= 0.0000000001', [2]],
      ['price < 0', [1]],
      ['dbl = 0.1D', [2]],
      ['single >= 1.5F', [1, 2]],
      ['flag = true', [1]],
      ["words = ''", [1]],
      ["words IN ('é😀 \\'\"\\\\ \\t\\n?$1', '\\u0000')", [2]],
      ["bytes = X'00FF5C27'", [2]],
      ["day > DATE '0001-01-01' AND day < DATE '+10000-01-01'", [1, 2]],
      ["instant <= TIMESTAMP '1969-12-31 23:59:59.999999'", [1]],
      ["local >= TIMESTAMP '2024-03-10 02:30:00.000001'", [2]],
      ['whole IS NULL', [3]],
      ['words IS NOT NULL', [1, 2]],
    ] as const;
    for (const [filter, ids] of filters) {
      const found = await tuplesOf(read(table).filter(filter).select('id').orderBy('id'));
      expect(found.flat(), filter).toEqual(ids);
    }
  });

  test('many pages go out and come back, in ranges that lose no null or outlying row', async () => {
    const table = await saved(
      numbers(40_000).selectExpr(
        '*',
        'nullif(id % 1000, 7) AS part',
        "date_add(DATE '2024-01-01', CAST(id % 400 AS INT)) AS day",
      ),
    );
    await expectNumbers(read(table), 40_000);
    const byNumber = spark.read.jdbc(url, table, 'part', 100, 900, 3);
    expect(await byNumber.toRDD().getNumPartitions()).toBe(3);
    await expectNumbers(byNumber, 40_000);
    await expectNumbers(
      read(table, {
        column: 'day',
        lowerBound: '2024-03-01',
        upperBound: new Date('2024-09-01'),
        numPartitions: 2,
      }),
      40_000,
    );
    await expectNumbers(spark.read.jdbc(url, table, ['id < 5', 'id >= 5']), 40_000);
    expect(await read(table).count()).toBe(40_000);
    expect(await read(table).limit(3).collect()).toHaveLength(3);
    expect(await read(table).limit(3).offset(2).collect()).toHaveLength(1);
  });

  test('a wide decimal splits a read, after a write with fewer connections than partitions', async () => {
    const frame = numbers(200, 5).selectExpr('*', 'CAST(id AS DECIMAL(30, 2)) AS part');
    const table = await saved(frame, { numPartitions: 2 });
    await expectNumbers(spark.read.jdbc(url, table, 'part', 0, 150, 3), 200);
  });

  test('a query, a subquery and a custom schema are read', async () => {
    const table = await saved(numbers(10));
    const query = `SELECT id + 1 AS later FROM ${table} WHERE id > 7 -- a comment`;
    expect(await textOf(spark.read.format('jdbc').options({ url, query }).load())).toEqual([
      ['9'],
      ['10'],
    ]);
    const custom = read(`(SELECT id FROM ${table} WHERE id = 3) few`, {
      customSchema: 'ID STRING',
    });
    expect(await custom.collect()).toEqual([{ id: '3' }]);
  });

  test('names are never taken for SQL', async () => {
    const victim = await saved(numbers(1));
    const table = `${freshName()}; DROP TABLE ${victim}`;
    const row = { ['a"b`c']: 1, ['__proto__']: 2, select: 3, 'why?': 4 };
    await spark.createDataFrame([row]).write.jdbc(url, table);
    expect(await read(table).filter('`why?` = 4').collect()).toEqual([row]);
    expect(await read(victim).count()).toBe(1);
  });

  test('the save modes do what they say', async () => {
    const table = await saved(numbers(2));
    const save = (frame, mode, options = {}) => frame.write.jdbc(url, table, mode, options);
    expect((await failureOf(save(numbers(5), 'error'))).condition).toBe(
      'TABLE_OR_VIEW_ALREADY_EXISTS',
    );
    await save(numbers(5), 'ignore');
    await save(spark.sql("SELECT 'row 2' AS LABEL, 2 AS id"), 'append');
    await expectNumbers(read(table), 3);
    await save(read(table).filter('id < 2'), 'overwrite', { truncate: true });
    await expectNumbers(read(table), 2);
    await save(read(table).selectExpr('id + 5 AS other'), 'overwrite');
    expect(await textOf(read(table))).toEqual([['5'], ['6']]);
    await save(numbers(0), 'overwrite');
    expect(await read(table).columns()).toEqual(['id', 'label']);
    expect((await failureOf(save(spark.sql('SELECT 1 AS lable'), 'append'))).message).toMatch(
      /`lable`.*`label`/,
    );
  });

  test('a failed write leaves the table as it was, and nothing beside it', async () => {
    const table = freshName();
    await run(`CREATE TABLE ${table} (id BIGINT PRIMARY KEY, label VARCHAR(20))`);
    await numbers(3).write.jdbc(url, table, 'append');
    const before = await tables();
    const failing = numbers(3000).selectExpr('id + 10 + 0 DIV (id - 2999) AS id', 'label');
    for (const [mode, options] of [['append'], ['overwrite'], ['overwrite', { truncate: true }]]) {
      expect((await failureOf(failing.write.jdbc(url, table, mode, options))).condition).toBe(
        'DIVIDE_BY_ZERO',
      );
    }
    await failureOf(failing.write.jdbc(url, freshName()));
    const clash = await failureOf(
      numbers(100)
        .selectExpr('id % 99 AS id')
        .write.jdbc(url, table, 'overwrite', { truncate: true }),
    );
    expect(clash.message).toMatch(/unique|duplicate/i);
    const nested = await failureOf(
      spark.sql('SELECT map(1, 2) AS pairs').write.jdbc(url, table, 'overwrite'),
    );
    expect(nested.message).toMatch(/UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE.*`pairs`/);
    await expectNumbers(read(table), 3);
    expect(await tables()).toEqual(before);
  });

  test('a task that dies after it has sent rows adds no duplicates', async () => {
    const marker = join(folder, freshName());
    const rows = spark.sparkContext.range(0, 30_000, 1, 1).map((id) => {
      if (id === 29_000 && !existsSync(marker)) {
        writeFileSync(marker, '');
        process.exit(1);
      }
      return [id, `row ${id}`];
    });
    await expectNumbers(
      read(await saved(spark.createDataFrame(rows, 'id BIGINT, label STRING'))),
      30_000,
    );
    expect(existsSync(marker)).toBe(true);
  });

  test('a missing table is an error', async () => {
    expect((await failureOf(read(freshName()).count())).condition).toBe('TABLE_OR_VIEW_NOT_FOUND');
  });

  test('SQL reads, fills and changes a table through a view or a table of its own', async () => {
    const [table, view, stored] = [freshName(), freshName(), freshName()];
    const source = `USING jdbc OPTIONS (url '${url}', dbtable '${table}')`;
    await spark.sql(`CREATE TABLE ${stored} ${source} AS SELECT 0L AS id, 'row 0' AS label`);
    await spark.sql(`CREATE TEMPORARY VIEW ${view} ${source}`);
    await spark.sql(`INSERT INTO ${view} VALUES (1, 'row 1')`);
    await spark.sql(`INSERT INTO ${stored} (label, id) VALUES ('row 2', 2)`);
    await expectNumbers(spark.table(view), 3);
    await spark.sql(`INSERT OVERWRITE ${stored} SELECT * FROM ${view} WHERE id < 2`);
    await expectNumbers(spark.table(stored), 2);
    await spark.sql(`DROP TABLE ${stored}`);
    await expectNumbers(read(table), 2);
  });
}

/** For the databases that have a server. `urlAt` gives a URL with no credentials. */
export function testServer(
  port: number,
  urlAt: (port: number) => string,
  { run }: Pick<Database, 'run'>,
) {
  const credentials = { user: 'firesteel', password: 'firesteel', sslmode: 'disable' };
  const read = (table, at = port, options = {}) =>
    spark.read.jdbc(urlAt(at), table, { ...credentials, ...options });
  const isPostgres = urlAt(port).includes('postgres');
  let proxy;
  beforeAll(async () => void (proxy = await startProxy(port)));
  afterAll(() => proxy.close());

  test('columns, filters, join keys and limits are pushed down', async () => {
    const table = freshName();
    await numbers(20_000).write.jdbc(urlAt(port), table, credentials);
    await run(`ANALYZE ${isPostgres ? '' : 'TABLE'} ${table}`);
    const bytesFor = async (frame) => {
      proxy.cut();
      await frame.collect();
      return proxy.counts.received;
    };
    const frame = read(table, proxy.port);
    const whole = await bytesFor(frame);
    expect(await bytesFor(frame.select('id'))).toBeLessThan(0.8 * whole);
    for (const few of [
      frame.filter('id < 5'),
      frame.filter("label IN ('row 1', 'row 2')"),
      frame.limit(5),
      frame.join(spark.range(5), 'id'),
    ]) {
      expect(await bytesFor(few)).toBeLessThan(whole / 20);
    }
  });

  test('a cut in a read or a write gives the right result, and endless cuts a clean error', async () => {
    const table = freshName();
    const write = (count, mode) =>
      numbers(count, 2).write.jdbc(urlAt(proxy.port), table, mode, credentials);
    proxy.cut({ afterSending: 300_000 });
    await write(40_000, 'append');
    expect(proxy.counts.cuts).toBe(1);
    proxy.cut({ afterReceiving: 600_000 });
    await expectNumbers(read(table, proxy.port), 40_000);
    expect(proxy.counts.cuts).toBe(1);

    proxy.cut({ afterReceiving: 50_000, times: Infinity });
    expect((await failureOf(read(table, proxy.port).collect())).condition).toBe(
      'FAILED_JDBC.CONNECTION',
    );
    proxy.cut({ afterSending: 50_000, times: Infinity });
    expect((await failureOf(write(20_000, 'overwrite'))).condition).toBe('FAILED_JDBC.CONNECTION');
    await expectNumbers(read(table), 40_000);
  });

  test.each([/COMMIT\b/, /INSERT INTO .* SELECT/, /RENAME/, /CREATE .*_staging/])(
    'a write whose %s gets no answer lands once',
    async (request) => {
      const table = freshName();
      await run(`CREATE TABLE ${table} (id BIGINT, label TEXT)`);
      proxy.cut({ beforeAnswerTo: request });
      await numbers(100).write.jdbc(
        urlAt(proxy.port),
        table,
        request.test('RENAME') ? 'overwrite' : 'append',
        credentials,
      );
      expect(proxy.counts.cuts).toBe(1);
      await expectNumbers(read(table), 100);
    },
  );

  test('a wrong password and a server that is down are clear errors, with no secret in them', async () => {
    const password = 'hunter2-wrong';
    const denied = await failureOf(read('any', port, { password }).count());
    const inSql = await failureOf(
      spark.sql(
        `CREATE TEMPORARY VIEW v USING jdbc OPTIONS (url '${urlAt(port)}', user 'firesteel', dbtable 'any', password '${password}')`,
      ),
    );
    const stopped = await startProxy(port);
    await stopped.close();
    const down = await failureOf(read('any', stopped.port, { password }).count());
    expect([denied, inSql, down].map(({ condition }) => condition)).toEqual([
      'FAILED_JDBC.ACCESS_DENIED',
      'FAILED_JDBC.ACCESS_DENIED',
      'FAILED_JDBC.CONNECTION',
    ]);
    expect(down.message).toContain(`127.0.0.1:${stopped.port}`);
    expect(inspect([denied, inSql, down], { depth: 9, showHidden: true })).not.toContain('hunter2');
  });

  test('a user who may not create tables can still append, all or nothing', async () => {
    const [table, user, password] = [freshName(), freshName(), 'dummy-s3cret'];
    await run(`CREATE TABLE ${table} (id INT PRIMARY KEY, label VARCHAR(20))`);
    await run(`CREATE USER ${user} ${isPostgres ? 'PASSWORD' : 'IDENTIFIED BY'} '${password}'`);
    await run(`GRANT SELECT, INSERT ON ${table} TO ${user}`);
    const append = (frame) => frame.write.jdbc(urlAt(port), table, 'append', { user, password });
    await failureOf(append(numbers(9000).selectExpr('id % 8999 AS id')));
    await append(numbers(9000));
    await expectNumbers(read(table), 9000);

    const stored = freshName();
    const url = `${urlAt(port)}?user=${user}&password=${password}`;
    await spark.sql(`CREATE TABLE ${stored} USING jdbc OPTIONS (url '${url}', dbtable '${table}')`);
    const commands = ['DESCRIBE EXTENDED', 'SHOW CREATE TABLE', 'EXPLAIN EXTENDED SELECT * FROM'];
    const shown = await Promise.all(
      commands.map((command) => spark.sql(`${command} ${stored}`).collect()),
    );
    const catalog = join(folder, 'warehouse/_firesteel-catalog/default');
    const files = readdirSync(catalog).map((name) => readFileSync(join(catalog, name), 'utf8'));
    expect(JSON.stringify([shown, files])).toContain(table);
    expect(JSON.stringify([shown, files])).not.toContain(password);
    expect(await spark.table(stored).count()).toBe(9000);
    const later = new SparkSession(spark.sparkContext);
    expect((await failureOf(later.table(stored).count())).condition).toBe('SECRET_NOT_STORED');
  });
}
