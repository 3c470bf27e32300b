import { utimesSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Decimal } from 'firesteel';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { onCluster } from '../../api/test/support/master';
import { file, folder, guessed, spark, tuplesOf, typesOf } from './support/session';

const day = (text) => new Date(text);
const taskBytes = fc.integer({ min: 4, max: 60 });
const lineEnds = fc.constantFrom('\n', '\r\n', '\r');
const splitRuns = { numRuns: onCluster ? 2 : 25 };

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
    ['UTF-16 with no mark', Buffer.from(clean, 'utf16le').swap16()],
    ['a title with a comma, set apart', `Distances, by town\n\n${clean}`],
    ['a padded title', `Distances,\n,\n${clean}`],
    ['lines of spaces', `${clean}  \n`],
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
    [['1.5', 'NaN', '-Infinity', 'inf', 'nan'], 'double', [1.5, NaN, -Infinity, Infinity, NaN]],
    [['1,5', 'NaN'], 'double', [1.5, NaN]],
    [
      ['0.30000000000000004', '-12345.678901234567'],
      'double',
      [0.30000000000000004, -12345.678901234567],
    ],
    [['−3', '12,34,567'], 'int', [-3, 1234567]],
    [['−3', '4'], 'int', [-3, 4]],
    [['12E450'], 'string', ['12E450']],
    [['Nan'], 'string', ['Nan']],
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

  test.each([
    ['n\n4/25/25\n', 'dateFormat'],
    ['n\n"1,234"\n', 'locale'],
    ['n\nNA\n12\n', 'nullValue'],
  ])('leaves %j as text, and names %s', async (content, option) => {
    const written = warnings();
    expect(await typesOf(guessed(file(content)))).toBe('struct<n:string>');
    expect(written()).toContain(`\`${option}\``);
  });

  test('other columns, or a locale, settle what 1,234 and 1.234 mean', async () => {
    warnings();
    expect(await tuplesOf(guessed(file('a,b\n"1,234",0.5\n')))).toEqual([[1234, 0.5]]);
    expect(await tuplesOf(guessed(file('a;b;c\n1.234;1,234;0,5\n')))).toEqual([[1234, 1.234, 0.5]]);
    const read = (options) =>
      tuplesOf(spark.read.csv(file('1,234;1.234'), { sep: ';', ...options }));
    expect(await read({ inferSchema: true, locale: 'de-DE' })).toEqual([[1.234, 1234]]);
    expect(await read({ inferSchema: true, locale: 'en-US' })).toEqual([[1234, 1.234]]);
    expect(await read({ schema: 'a DOUBLE, b INT', locale: 'de' })).toEqual([[1.234, 1234]]);
  });

  test.each([
    ['Name;Price, EUR\nx;1,5\n', [{ Name: 'x', 'Price, EUR': 1.5 }]],
    ['Sales, 2024\n,b,c\n1,2,3\n4,5,6\n', [1, 4].map((n) => ({ _c0: n, b: n + 1, c: n + 2 }))],
    ['Made:,today,,\na,b,c,d\n1,2,3,4\n', [{ a: 1, b: 2, c: 3, d: 4 }]],
    ['1,"x\ty"\n', [{ _c0: 1, _c1: 'x\ty' }]],
    ['a,b\n"x\\",y",1\n', [{ a: 'x",y', b: 1 }]],
    ['a,b\n"C:\\",1\n', [{ a: 'C:\\', b: 1 }]],
  ])('finds the table in %j', async (content, rows) => {
    warnings();
    expect(await guessed(file(content)).collect()).toEqual(rows);
  });

  test("reads Spark's backslashes when the first is far down", async () => {
    const path = file(`${'1,a\n'.repeat(20_000)}2,"say \\"hi\\""\n3,"5\\""\n`);
    const rows = await tuplesOf(spark.read.csv(path).filter('_c0 > 1'));
    expect(rows.map(([, text]) => text)).toEqual(['say "hi"', '5"']);
  });

  test.each([
    [{ skipRows: 2, header: true }, 'a,"b\n\nx\n1\n', [['1']]],
    [{ emptyValue: '-', nullValue: 'NA' }, '"",NA,\n', [['-', null, null]]],
    [
      { schema: 'a DOUBLE, b FLOAT', nanValue: '?', negativeInf: 'low' },
      '?,low',
      [[NaN, -Infinity]],
    ],
    [{ inferSchema: true, preferDate: false }, '2024-01-31', [[day('2024-01-31')]]],
    [{ schema: 'b INT, a INT', header: true }, 'a,b\n1,2', [[2, 1]]],
    [{ schema: 'b INT, a INT', header: true, enforceSchema: true }, 'a,b\n1,2', [[1, 2]]],
    [{ schema: 'a DECIMAL(6,2)' }, '"1,234.50"', [[1234.5]]],
    [{ encoding: 'shift_jis' }, Buffer.of(0x93, 0xfa, 0x96, 0x7b), [['日本']]],
    [
      { mode: 'DROPMALFORMED' },
      '1,"a,b"c\n2,d\n3,"open\n4,e',
      [
        ['2', 'd'],
        ['4', 'e'],
      ],
    ],
  ])('heeds %j', async (options, content, rows) => {
    expect(await tuplesOf(spark.read.csv(file(content), options))).toEqual(rows);
  });

  test('a declared encoding is not guessed at, and what it cannot read is warned of', async () => {
    const [written, path] = [warnings(), file(Buffer.of(0x61, 0x80))];
    expect(await tuplesOf(spark.read.csv(path, { encoding: 'UTF-8' }))).toEqual([['a\ufffd']]);
    expect(written()).toContain('U+FFFD');
  });

  test('under a schema with other names, files still line up by their headers', async () => {
    file('a,b\n1,2\n', 'renamed/1.csv');
    file('b,a\n4,3\n', 'renamed/2.csv');
    const frame = spark.read.csv(`${folder}/renamed`, { header: true, schema: 'x INT, y INT' });
    expect((await tuplesOf(frame)).flat()).toEqual([1, 2, 3, 4]);
  });

  test('empty lines are nulls only in the part files of one declared column of text', async () => {
    const read = (name) =>
      tuplesOf(spark.read.csv(file('\r\na\r\n\r\n""\r\n', name), { schema: 's STRING' }));
    expect((await read('part-00000.csv')).flat()).toEqual([null, 'a', null, '']);
    expect((await read('list.csv')).flat()).toEqual(['a', '']);
  });

  test.each(['a;b\n', '|'])(
    'a long value of %j in the first record does not pass for the table',
    async (unit) => {
      const text = unit.repeat(40_000);
      expect(await tuplesOf(spark.read.csv(file(`1,"${text}"\n2,x\n`)))).toEqual([
        ['1', text],
        ['2', 'x'],
      ]);
    },
  );

  test('warns of a header in Windows-1252', async () => {
    const written = warnings();
    expect(await guessed(file(Buffer.from('é\n1\n', 'latin1'))).collect()).toEqual([{ é: 1 }]);
    expect(written()).toContain('Windows-1252');
  });

  test('a row past the sample that was asked for fails, and is not nulled', async () => {
    const path = file(`${'1\n'.repeat(200_000)}x\n`);
    const frame = spark.read.csv(path, { inferSchema: true, samplingRatio: 0.01 });
    await expect(frame.selectExpr('sum(_c0)').collect()).rejects.toThrow('line 200001');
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
    const table = fc.array(
      fc.tuple(
        cell,
        cell.map((text) => `${text}.`),
      ),
      { minLength: 1, maxLength: 12 },
    );
    await fc.assert(
      fc.asyncProperty(
        table,
        taskBytes,
        lineEnds,
        fc.boolean(),
        async (rows, size, lineEnd, isInferred) => {
          const quoted = rows.map((row) => row.map((text) => `"${text.replaceAll('"', '""')}"`));
          spark.conf.set('spark.sql.files.maxPartitionBytes', size);
          const path = file(`a,b${lineEnd}${quoted.join(lineEnd)}`);
          const columns = isInferred ? { inferSchema: true } : { schema: 'a STRING, b STRING' };
          const frame = spark.read.csv(path, { header: true, ...columns });
          expect(await tuplesOf(frame)).toEqual(rows);
        },
      ),
      splitRuns,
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
    [() => guessed(file(gzipSync('PK\x03\x04rest'), 'book.csv.gz')), /a workbook/],
    [() => guessed(file(gzipSync('a'))), /End its name in .gz/],
    [() => guessed(file(`a\n${','.repeat(30_000)}x`)), /line 2: a record has over 20480 values/],
    [() => spark.read.csv(file('abc'), { maxCharsPerColumn: 2 }), /over 2 characters/],
    [
      () => spark.read.csv(file('a\n1'), { header: true, schema: 'b INT', enforceSchema: false }),
      /header of/,
    ],
    [() => spark.read.csv(file('n\n1'), { schema: 'n INT' }), /Setting `header` may help/],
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

  test('any split of a file gives the same rows, as JSON and as text', async () => {
    const texts = fc.array(fc.string({ unit: 'grapheme', maxLength: 6 }), { minLength: 1 });
    const property = fc.asyncProperty(texts, taskBytes, lineEnds, async (values, size, lineEnd) => {
      const lines = values.map((s) => JSON.stringify({ s }));
      const path = file(`\ufeff${lines.join(lineEnd)}`);
      spark.conf.set('spark.sql.files.maxPartitionBytes', size);
      expect((await tuplesOf(spark.read.json(path))).flat()).toEqual(values);
      expect((await tuplesOf(spark.read.text(path))).flat()).toEqual(lines);
    });
    await fc.assert(property, splitRuns);
  });

  test.each([0, 2])('streams an array of many blocks, indented by %i', async (indent) => {
    const many = Array.from({ length: 20_000 }, (_, id) => ({ id, text: `é]},"${id}` }));
    const frame = spark.read.json(file(JSON.stringify(many, null, indent)));
    expect(await frame.collect()).toEqual(many);
  });

  test('merges missing and mixed fields, and an empty string among numbers is null', async () => {
    const path = file('{"a":1,"b":1,"c":[1,""]}\n{"a":"","b":{"x":1.0}}\n{"a":2.5}');
    expect(await spark.read.json(path).collect()).toEqual([
      { a: 1, b: '1', c: [1, null] },
      { a: null, b: '{"x":1.0}', c: null },
      { a: 2.5, b: null, c: null },
    ]);
  });

  test('reads Windows-1252 and comments in a document', async () => {
    warnings();
    const path = file(Buffer.from('[ // ]\n{"a": /* } */ "\x80"},\n{"a": \'}\'}]', 'latin1'));
    expect(await tuplesOf(spark.read.json(path, { allowComments: true }))).toEqual([['€'], ['}']]);
  });

  test.each([
    ['[\n{"a":1},\n{"a":2}', /line 3: .*']' was expected/],
    ['[\n{"a":1},\n{"a":', /line 3: .*a value was expected/],
    ['[\n{"a":1}\n{"a":2}]', /line 3: .*',' or ']'/],
    ['[{"a":1},\n]', /line 2: .*a value was expected/],
    ['[\n{"a":1},\n2]', /line 3: "2" is not an object/],
    [`{"a":${'['.repeat(200_000)}`, /1000 levels/],
    [Array.from({ length: 24_000 }, (_, id) => `{"${id}":1}`).join('\n'), /20480 different keys/],
  ])('refuses a faulty document with its place: %#', async (content, message) => {
    await expect(spark.read.json(file(content)).collect()).rejects.toThrow(message);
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

test('text may be cut elsewhere, or not at all', async () => {
  const path = file('a\nb||c||');
  expect(await tuplesOf(spark.read.text(path, { lineSep: '||' }))).toEqual([['a\nb'], ['c']]);
  expect(await tuplesOf(spark.read.text(path, { wholetext: true }))).toEqual([['a\nb||c||']]);
});

test('each line that is not UTF-8 is Windows-1252, with one warning', async () => {
  const written = warnings();
  const path = file(Buffer.concat([Buffer.from('é\n'), Buffer.of(0x80, 0xe9, 10, 0x9c)]));
  expect(await spark.sparkContext.textFile(path, 3).collect()).toEqual(['é', '€é', 'œ']);
  expect((await tuplesOf(spark.read.text(path))).flat()).toEqual(['é', '€é', 'œ']);
  expect(written().match(/Windows-1252/g)).toHaveLength(1);
});

test('binary files are a row each', async () => {
  const paths = [file(Buffer.of(0, 255), 'blobs/a.gz'), file('', 'blobs/b')];
  const frame = spark.read.format('binaryFile').load(`${folder}/blobs`);
  expect(await tuplesOf(frame.drop('modificationTime'))).toEqual([
    [`file:${paths[0]}`, 2, Uint8Array.of(0, 255)],
    [`file:${paths[1]}`, 0, Uint8Array.of()],
  ]);
});

test('read.table gives a view, and refuses options', async () => {
  await spark.sql('CREATE TEMP VIEW one AS SELECT 1 AS n');
  expect(await spark.read.table('one').collect()).toEqual([{ n: 1 }]);
  expect(() => spark.read.option('header', true).table('one')).toThrow('`header`');
});

describe('folders', () => {
  test('any condition on folders or on the name of the file skips files', async () => {
    const path = file('1\n', 'pruned/k=caf%C3%A9/a b.csv');
    file('PK\x03\x04', 'pruned/k=other/c.csv');
    const frame = spark.read.csv(`${folder}/pruned`, { schema: 'n INT' });
    const named = frame.filter("k IN ('café', 'x')").selectExpr('*', 'input_file_name()');
    expect(await tuplesOf(named)).toEqual([[1, 'café', pathToFileURL(path).href]]);
    expect(await frame.filter("upper(k) LIKE 'C%' OR k IS NULL").count()).toBe(1);
    expect(await frame.inputFiles()).toHaveLength(2);
    await expect(frame.count()).rejects.toThrow('a workbook');
  });

  test('options choose among the files, and pass over corrupt ones', async () => {
    warnings();
    utimesSync(file('{"n":1}', 'chosen/k=1/old.json'), 1e9, 1e9);
    file('{"n":2}', 'chosen/k=1/new.json');
    file('cut short', 'chosen/k=1/bad.json.gz');
    const read = (options) => tuplesOf(spark.read.json(`${folder}/chosen/k=1`, options));
    expect(await read({ pathGlobFilter: 'n*', basePath: `${folder}/chosen` })).toEqual([[2, 1]]);
    expect(await read({ modifiedBefore: '2010-01-01T00:00:00' })).toEqual([[1]]);
    expect(await read({ ignoreCorruptFiles: true, modifiedAfter: '2010-01-01' })).toEqual([[2]]);
    expect(await read({ ignoreCorruptFiles: true, schema: 'n INT' })).toEqual([[2], [1]]);
    await expect(read({})).rejects.toThrow('bad.json.gz is damaged');
  });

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
