import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Decimal } from 'firesteel';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { file, folder, guessed, spark, tuplesOf, typesOf } from './support/session';

const day = (text) => new Date(text);

function warnings() {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  return () => write.mock.calls.join('');
}

afterEach(() => {
  vi.restoreAllMocks();
  spark.conf.unset('spark.sql.files.maxPartitionBytes');
});

describe('CSV', () => {
  test("read.csv keeps Spark's defaults, and FROM works them out", async () => {
    const path = file('town,people\nUllapool,1500\n');
    expect(await spark.read.csv(path).collect()).toEqual([
      { _c0: 'town', _c1: 'people' },
      { _c0: 'Ullapool', _c1: '1500' },
    ]);
    expect(await guessed(path).collect()).toEqual([{ town: 'Ullapool', people: 1500 }]);
    expect(await guessed(file('a,1\nb,2\n')).columns()).toEqual(['_c0', '_c1']);
  });

  const clean = 'town,km\nTromsø,1.5\n"Bø, Nordland",20\n';
  test.each([
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['no last line break', clean.trimEnd()],
    ['a byte-order mark', `\ufeff${clean}`],
    ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['Windows-1252', Buffer.from(clean, 'latin1')],
    ['semicolons and decimal commas', 'town;km\nTromsø;1,5\nBø, Nordland;20\n'],
    ['tabs', 'town\tkm\nTromsø\t1.5\nBø, Nordland\t20\n'],
    ['a sep= line', 'sep=:\ntown:km\nTromsø:1.5\nBø, Nordland:20\n'],
    ['a title', `Distances in 2024\n\n${clean}`],
    ['blank rows', `\n${clean}\n,\n`],
    ['trailing separators', clean.replaceAll('\n', ',\n')],
    ['trailing tabs below the header', 'town\tkm\nTromsø\t1.5\t\t\nBø, Nordland\t20\t\t\n'],
    ['padded names', clean.replace('town,km', ' town , km')],
  ])('reads a file with %s', async (_, content) => {
    warnings();
    expect(await guessed(file(content)).collect()).toEqual([
      { town: 'Tromsø', km: 1.5 },
      { town: 'Bø, Nordland', km: 20 },
    ]);
  });

  test('reads a stray Windows-1252 byte among UTF-8, and warns', async () => {
    const [written, bytes] = [warnings(), [Buffer.from('Åsa Núñez '), Buffer.of(0x80)]];
    expect(await tuplesOf(spark.read.csv(file(Buffer.concat(bytes))))).toEqual([['Åsa Núñez €']]);
    expect(written()).toContain('`encoding`');
  });

  test('reads gzip, and both ways of escaping a quote', async () => {
    const said = [['She said "no", twice', 1]];
    const doubled = gzipSync('a,b\n"She said ""no"", twice",1\n');
    expect(await tuplesOf(guessed(file(doubled, 'said.csv.gz')))).toEqual(said);
    expect(await tuplesOf(guessed(file('a,b\n"She said \\"no\\", twice",1\n')))).toEqual(said);
  });

  test.each([
    [['1', '-2', ''], 'int', [1, -2, null]],
    [['1', '3000000000'], 'bigint', [1n, 3000000000n]],
    [['9007199254740993', '1'], 'bigint', [9007199254740993n, 1n]],
    [['12345678901234567890'], 'decimal(38,0)', [new Decimal('12345678901234567890')]],
    [['1', '2.5', '1e3'], 'double', [1, 2.5, 1000]],
    [['1,234.5', '7'], 'double', [1234.5, 7]],
    [['1.234,5', '2.000'], 'double', [1234.5, 2000]],
    [['06075', '1'], 'string', ['06075', '1']],
    [['TRUE', 'false'], 'boolean', [true, false]],
    [['2024-02-29'], 'date', [day('2024-02-29')]],
    [['2023-02-29'], 'string', ['2023-02-29']],
    [['03/04/2025', '25/04/2025'], 'date', [day('2025-04-03'), day('2025-04-25')]],
    [['1', 'one'], 'string', ['1', 'one']],
  ])('infers %j as %s', async (cells, type, values) => {
    const frame = guessed(file(`k|v\n${cells.map((cell) => `x|${cell}\n`).join('')}`)).select('v');
    expect(await typesOf(frame)).toBe(`struct<v:${type}>`);
    expect((await frame.collect({ exact: true })).map(({ v }) => v)).toEqual(values);
  });

  test('leaves a date that could be read two ways as text, and names the option', async () => {
    const [written, path] = [warnings(), file('due\n03/04/2025\n')];
    expect(await tuplesOf(guessed(path))).toEqual([['03/04/2025']]);
    expect(written()).toContain('dateFormat');
    const options = { header: true, inferSchema: true, dateFormat: 'dd/MM/yyyy' };
    expect(await tuplesOf(spark.read.csv(path, options))).toEqual([[day('2025-04-03')]]);
  });

  test('a late row widens the type', async () => {
    const frame = guessed(file(`n\n${'1\n'.repeat(400_000)}0.5\n`));
    expect(await tuplesOf(frame.selectExpr('sum(n)'))).toEqual([[400_000.5]]);
  });

  test('lines files up by name, and renames empty and repeated names', async () => {
    file('a,b\n1,x\n', 'ordered/1.csv');
    file('b,a\ny,2\n', 'ordered/2.csv');
    expect(await tuplesOf(guessed(`${folder}/ordered`))).toEqual([
      [1, 'x'],
      [2, 'y'],
    ]);
    expect(await guessed(file(',a,a\n1,2,3\n')).columns()).toEqual(['_c0', 'a1', 'a2']);
  });

  test('any split of a file gives the same rows', async () => {
    const cell = fc.string({
      unit: fc.constantFrom('a', ',', '"', '\n', '\r\n', ' ', 'é'),
      maxLength: 12,
    });
    const table = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 12 });
    await fc.assert(
      fc.asyncProperty(table, fc.integer({ min: 4, max: 60 }), async (rows, size) => {
        const quoted = rows.map((row) => row.map((text) => `"${text.replaceAll('"', '""')}"`));
        spark.conf.set('spark.sql.files.maxPartitionBytes', size);
        const frame = spark.read.csv(file(quoted.join('\n')), { schema: 'a STRING, b STRING' });
        expect(await tuplesOf(frame)).toEqual(rows);
      }),
      { numRuns: 40 },
    );
  });

  test('a bad record fails with its place, unless leniency is asked for', async () => {
    const path = file('1,"two\nlines"\nx,b\n3,c,extra\n');
    const read = (options = {}, more = '') =>
      spark.read.csv(path, { schema: `n INT, s STRING${more}`, ...options });
    await expect(read().collect()).rejects.toThrow(
      /line 4: there are 3 values for 2 columns, and "extra"/,
    );
    await expect(read({}, ', t STRING').collect()).rejects.toThrow(
      `${path}, line 3: column \`n\` holds "x", which is not a valid INT`,
    );
    expect(await read({ mode: 'DROPMALFORMED' }).count()).toBe(1);
    expect(await tuplesOf(read({ mode: 'permissive' }, ', _corrupt_record STRING'))).toEqual([
      [1, 'two\nlines', null],
      [null, 'b', 'x,b'],
      [3, 'c', '3,c,extra'],
    ]);
  });

  test.each([
    [() => guessed(file('a,b\n1,2\n3,"open\n')), /line 3: a quote is never closed/],
    [() => guessed(file('PK\x03\x04rest')), /a workbook/],
    [() => guessed(file('')), /UNABLE_TO_INFER_SCHEMA/],
    [() => guessed(`${folder}/absent.csv`), /PATH_NOT_FOUND/],
    [() => spark.read.csv(file('a'), { heder: true }), /`heder` is not an option.*`header`/],
    [() => spark.read.csv(file('a'), { header: 'yes' }), /`header` is "yes"/],
    [() => spark.read.format('orc').load(file('a')), /orc format is not supported/],
  ])('refuses what it cannot read: %#', async (frame, message) => {
    await expect(frame().collect()).rejects.toThrow(message);
  });

  test('a DataFrame follows its file when that changes', async () => {
    const frame = guessed(file('n\n1\n', 'changing.csv'));
    expect(await frame.count()).toBe(1);
    file('n\n1\n2\n', 'changing.csv');
    expect(await frame.count()).toBe(2);
  });
});

describe('JSON', () => {
  const rows = [
    { id: 1, tags: ['a'] },
    { id: 2, place: { x: 0.5 } },
  ];
  test.each([
    ['one object a line', rows.map((row) => JSON.stringify(row)).join('\r\n')],
    ['an array', JSON.stringify(rows)],
    ['a pretty array', JSON.stringify(rows, null, 2)],
    ['pretty objects', rows.map((row) => JSON.stringify(row, null, 2)).join('\n')],
  ])('reads %s', async (name, content) => {
    expect(await guessed(file(content, `${name}.json`)).collect()).toEqual([
      { id: 1, place: null, tags: ['a'] },
      { id: 2, place: { x: 0.5 }, tags: null },
    ]);
  });

  test('keeps big integers exact', async () => {
    const frame = spark.read.json(file('{"id": 9007199254740993}'));
    expect(await frame.collect({ exact: true })).toEqual([{ id: 9007199254740993n }]);
  });

  test('a bad line fails with its place, unless leniency is asked for', async () => {
    const path = file('{"n": 1}\n\n{"n": \n{"n": 3}\n');
    await expect(spark.read.json(path).collect()).rejects.toThrow(
      `${path}, line 3: this is not JSON`,
    );
    expect(await spark.read.json(path, { mode: 'DROPMALFORMED' }).count()).toBe(2);
    expect(await tuplesOf(spark.read.json(path, { mode: 'PERMISSIVE' }))).toEqual([
      [null, 1],
      ['{"n": ', null],
      [null, 3],
    ]);
  });
});

test('a text file gives a row for each line', async () => {
  expect(await tuplesOf(spark.read.text(file('one\r\n\ntwo')))).toEqual([['one'], [''], ['two']]);
});

describe('folders', () => {
  test('key=value folders are columns, and those out of bounds are never opened', async () => {
    file('{"n": 1}', 'sales/year=2023/shop=a%2Fb/part.json');
    file('not JSON', 'sales/year=2024/shop=__HIVE_DEFAULT_PARTITION__/part.json');
    const sales = spark.read.json(`${folder}/sales`, { schema: 'n INT' });
    expect(await typesOf(sales)).toBe('struct<n:int,year:int,shop:string>');
    expect(await tuplesOf(sales.filter('year < 2024'))).toEqual([[1, 2023, 'a/b']]);
  });

  test('a plain folder inside is refused, unless it is asked for', async () => {
    file('a\n', 'nested/1.csv');
    file('b\n', 'nested/more/2.csv');
    await expect(spark.read.csv(`${folder}/nested`).count()).rejects.toThrow('recursiveFileLookup');
    expect(await spark.read.csv(`${folder}/nested`, { recursiveFileLookup: true }).count()).toBe(2);
  });
});
