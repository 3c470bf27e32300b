/** Each fast way of reading text must give what the plain way gives, or decline. */
import * as sql from '@firesteel/columnar';
import * as functions from '@firesteel/functions';
import { ANY_ENVIRONMENT } from '@firesteel/planner';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { startsOutsideQuotes } from '../src/csv/boundary';
import { CellCursor } from '../src/csv/cells';
import { ALL_SPELLINGS, TypeGuesser, UNSEEN } from '../src/csv/inference';
import { Records } from '../src/csv/records';
import { regularPositions } from '../src/csv/kernels/cells';
import { scanColumn } from '../src/csv/scanned-column';
import { Tokenizer } from '../src/csv/tokenizer';
import { checkedOptions } from '../src/files/options';
import { scanDouble, scanTimestamp } from '../src/files/scanning';
import { JsonScanner } from '../src/json/scanner';
import { Shape } from '../src/json/shape';
import { recordSink } from '../src/json/sinks';

const RUNS = { numRuns: 500 };
const textOf = (...units: string[]) =>
  fc.string({ unit: fc.constantFrom(...units), size: 'medium' });
const digits = (min: number, max: number) => fc.stringMatching(new RegExp(`^\\d{${min},${max}}$`));
const joined = (...parts) => fc.tuple(...parts).map((each) => each.join(''));
const oneOf = fc.constantFrom;

const number = joined(oneOf('', '-'), digits(1, 11), oneOf('', '.', '.'), digits(0, 12));
const day = joined(
  oneOf('1600', '1970', '2000', '2024'),
  oneOf('-02-', '-12-', '-13-'),
  oneOf('01', '29', '31'),
);
const time = joined(
  day,
  oneOf('T', ' '),
  oneOf('00:00:00', '23:59:59', '24:00:00', '12:60:00', '08:30:60', '8:30:00'),
  oneOf('', '.', '.5', '.000001', '.1234567'),
  oneOf('', 'Z', '+02:00', '-05:30', '+19:00', '+02'),
);

describe('values', () => {
  test('a double is the nearest one', () => {
    const printed = fc.double({ min: -1e6, max: 1e6, noNaN: true }).map(String);
    const halfway = oneOf('9007199254740993.0', '4503599627370496.5', '4503599627370497.5');
    let scanned = 0;
    const property = fc.property(fc.oneof(number, printed, halfway), (text) => {
      const value = scanDouble(Buffer.from(text), 0, text.length);
      if (!Number.isNaN(value) && ++scanned) expect(value).toBe(Number(text));
    });
    fc.assert(property, { numRuns: 3000 });
    expect(scanned).toBeGreaterThan(500);
  });

  test('a timestamp is what a cast gives', () => {
    expect(scanTimestamp(Buffer.from('1970-01-01T01:00:01.5+01:00'), 0, 27, false)).toBe(1_500_000);
    const property = fc.property(time, (text) => {
      const value = scanTimestamp(Buffer.from(text), 0, text.length, true);
      if (!Number.isNaN(value)) expect(value).toBe(functions.parseTimestamp(text, 'UTC'));
    });
    fc.assert(property, RUNS);
  });
});

describe('CSV', () => {
  const dialect = {
    ...{ separator: ',', quote: '"', escape: '"', comment: '', triesBackslash: true },
    ...{ trimsStart: false, trimsEnd: false, skipsEmptyRecords: true, maxColumns: 100 },
  };
  const decode = (bytes: Buffer, start: number, end: number) => bytes.toString('utf8', start, end);
  const recordsOf = (block: Buffer, positions?) =>
    new Records(
      block,
      0,
      positions ?? new Tokenizer(dialect).read(block, 0, false),
      dialect,
      decode,
    );
  const contentOf = (records: Records) => ({
    consumed: records.consumed,
    rows: Array.from({ length: records.count }, (_, i) => [
      records.recordText(i),
      records.texts(i),
    ]),
    quoted: Array.from(
      records.flags.subarray(0, records.firstCells[records.count]),
      (flag) => flag & 1,
    ),
  });
  const quoted = textOf('a', ',', '""', '\n', 'é').map((text) => `"${text}"`);
  const cell = fc.oneof(textOf('a', 'b', 'é'), quoted);
  const regular = fc
    .array(joined(fc.array(cell, { minLength: 1 }).map(String), oneOf('\n', '\r\n', '\r', '\n\n')))
    .map((lines) => lines.join(''));
  const anything = textOf('a', 'b', ',', '"', '","', '\n', '\r', ' ', '\\');
  const block = joined(regular, fc.oneof(fc.constant(''), anything), oneOf('\n')).map(Buffer.from);

  test('the kernel finds the cells that the tokenizer does', () => {
    let found = 0;
    const property = fc.property(block, (bytes) => {
      const positions = regularPositions(bytes, dialect);
      if (!positions || !++found) return;
      expect(contentOf(recordsOf(bytes, positions))).toEqual(contentOf(recordsOf(bytes)));
    });
    fc.assert(property, RUNS);
    expect(found).toBeGreaterThan(100);
  });

  const anyDay = fc.date({
    min: new Date('0000-01-01'),
    max: new Date('9999-12-31'),
    noInvalidDate: true,
  });
  test.each([
    [
      'numbers',
      fc.oneof(
        number,
        textOf('1', '0', '.', '-', 'e', '/', ':').map((text) => text.slice(0, 4)),
      ),
    ],
    [
      'dates',
      fc.oneof(
        day,
        anyDay.map((date) => date.toISOString().slice(0, 10)),
        joined(
          digits(4, 4),
          oneOf('-0', '-1', '/0'),
          digits(1, 1),
          oneOf('-0', '-3'),
          digits(1, 1),
        ),
      ),
    ],
  ] as const)('the kernel reads %s as the loop over bytes does', (kind, value) => {
    let found = 0;
    const property = fc.property(fc.array(value), (cells) => {
      const bytes = Buffer.from(
        `short\n${cells.map((cell) => `1234567890.2345,${cell}\n`).join('')}`,
      );
      const [fast, plain] = [
        recordsOf(bytes, regularPositions(bytes, dialect)),
        recordsOf(bytes),
      ].map((records) => {
        return scanColumn(kind, records, 1, new CellCursor(''));
      });
      for (let record = 0; record <= cells.length; record++) {
        if (Number.isNaN(fast.digits[record]) || !++found) continue;
        expect(fast.digits[record]).toBe(plain.digits[record]);
        if (kind === 'numbers') expect(fast.scales[record]).toBe(plain.scales[record]);
      }
    });
    fc.assert(property, RUNS);
    expect(found).toBeGreaterThan(400);
  });

  test('a line that is said to start outside quotes is inside no sound record', () => {
    const property = fc.property(block, (bytes) => {
      const { count, extents } = recordsOf(bytes);
      for (let record = 0; record < count; record++) {
        for (let at = extents[2 * record]; at < extents[2 * record + 1]; at++) {
          if (bytes[at] !== 0x0a) continue;
          expect(startsOutsideQuotes(bytes.subarray(at + 1), dialect)).toBe(false);
        }
      }
    });
    fc.assert(property, { numRuns: 200 });
    expect(startsOutsideQuotes(Buffer.from('1,"a"\n'), dialect)).toBe(true);
  });

  test('inference sees in bytes what it does in strings', () => {
    const guesser = new TypeGuesser({
      ...{ environment: ANY_ENVIRONMENT, nullValue: '', emptyValue: '', prefersDates: true },
      ...{ nonFinite: new Map(), options: new Map() },
    });
    const column = fc.oneof(
      ...[number, digits(1, 21), day, time, fc.oneof(day, time), oneOf('TRUE', 'false', 'tru')].map(
        (value) => fc.array(value, { minLength: 1, maxLength: 3 }),
      ),
    );
    const property = fc.property(column, (cells: string[]) => {
      const records = recordsOf(Buffer.from(`${cells.join('\n')}\n`));
      const plain = cells.reduce((left, text) => guesser.fits(text, left), ALL_SPELLINGS);
      expect(guesser.narrow(UNSEEN, records, 0) & ALL_SPELLINGS).toBe(plain);
    });
    fc.assert(property, { numRuns: 1500 });
  });
});

describe('JSON', () => {
  const options = checkedOptions(new Map());
  const space = oneOf('', '', ' ', '\t');
  const scalar = fc.oneof(
    number,
    oneOf('0', '-0', '-0.0', '7', '300', '1e2', '9223372036854775807', '9223372036854775808'),
    oneOf(
      'null',
      'true',
      'false',
      '""',
      '"é"',
      '"\\u00e9\\n"',
      '"\\x"',
      "'a'",
      'NaN',
      'nul',
      '"1.5"',
    ),
    fc
      .oneof(
        day,
        time,
        textOf('a', 'b', 'é', '!', ']', '\\"', '\\\\', ' ').map((text) => text.slice(0, 9)),
        oneOf('abc\tde'),
      )
      .map((text) => `"${text}"`),
  );
  const { object } = fc.letrec((tie) => ({
    value: joined(
      space,
      fc.oneof({ maxDepth: 2 }, scalar, scalar, tie('object'), tie('array')),
      space,
    ),
    array: fc.array(tie('value'), { maxLength: 2 }).map((items) => `[${items}]`),
    object: fc
      .array(
        joined(space, oneOf('"a"', '"b"', '"\\u0061"', '"longer key"'), oneOf(':'), tie('value')),
        { maxLength: 3 },
      )
      .map((members) => `{${members}}`),
  }));
  const lines = fc.array(object as fc.Arbitrary<string>, { minLength: 4, maxLength: 12 });
  const scannerOf = (line: string) => new JsonScanner(Buffer.from(`${line}\n`), false);

  test('a shape holds only records that leave its type as it is', () => {
    const typeOf = functions.jsonTypeFinder(options, ANY_ENVIRONMENT);
    let held = 0;
    const property = fc.property(lines, (texts) => {
      let type: sql.DataType = sql.VOID;
      for (const line of [...texts, ...texts]) {
        const json = functions.firstJsonValue(line);
        const merged =
          json === undefined ? undefined : functions.mergeJsonTypes(type, typeOf(json));
        if (new Shape(type).holds(scannerOf(line)) && ++held) expect(merged).toEqual(type);
        type = merged ?? type;
      }
    });
    fc.assert(property, { numRuns: 200 });
    expect(held).toBeGreaterThan(500);
  });

  test('sinks give the rows that the parser and converter do', () => {
    const leaves = [
      sql.STRING,
      sql.BOOLEAN,
      sql.TINYINT,
      sql.BIGINT,
      sql.DOUBLE,
      sql.FLOAT,
      sql.DATE,
    ];
    const leaf = oneOf(...leaves, sql.TIMESTAMP, sql.decimalType(20, 2), sql.decimalType(3, 0));
    const type = fc.oneof(
      leaf,
      leaf.map((each) => sql.arrayType(each)),
      leaf.map((each) => sql.mapType(sql.STRING, each)),
      leaf.map((each) => sql.structType([sql.field('a', each)])),
    );
    let read = 0;
    const property = fc.property(lines, type, type, (texts, a, b) => {
      const fields = [sql.field('a', a), sql.field('b', b)];
      const convert = functions.jsonConverter(sql.structType(fields), options, ANY_ENVIRONMENT);
      const sink = recordSink(fields, options, ANY_ENVIRONMENT);
      const rows = [];
      for (const line of texts) {
        const json = functions.firstJsonValue(line);
        const { value, fault } = json === undefined ? { value: null, fault: '?' } : convert(json);
        if (sink.read(scannerOf(line)) && ++read) expect(fault).toBeUndefined();
        else {
          sink.truncate(rows.length);
          sink.append(value);
        }
        rows.push(value);
      }
      expect(sql.valuesOf(sink.take())).toEqual(rows);
    });
    fc.assert(property, RUNS);
    expect(read).toBeGreaterThan(500);
  });
});
