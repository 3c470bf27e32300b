import * as sql from '@firesteel/columnar';
import { jsonFormatter, Options } from '@firesteel/functions';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Quoting } from '../src/csv/quoting';
import { csvEncoder } from '../src/csv/write';
import { withMicroseconds } from '../src/files/options';
import { plainFormatter } from '../src/files/writing/cells';
import { FolderRows } from '../src/files/writing/folder-rows';
import { jsonEncoder } from '../src/json/write';

const exact = (bits) =>
  fc.oneof(
    fc.integer(),
    fc.maxSafeInteger(),
    fc.bigInt(-(2n ** bits), 2n ** bits).map(sql.toExact),
  );
const decimals = fc
  .tuple(fc.integer(), fc.nat(10))
  .map(([digits, scale]) => Number(`${digits}e-${scale}`));
const text = fc.string({
  unit: fc.constantFrom(...'aN,;"\\\t\n #=é€\u00a0\u2003\ufeff\x01'),
  maxLength: 4,
});

const COLUMNS = [
  [sql.BIGINT, exact(62n)],
  [sql.decimalType(38, 2), exact(100n)],
  [sql.decimalType(20, 6), exact(60n)],
  [sql.DOUBLE, fc.oneof(fc.double(), decimals)],
  [sql.DATE, fc.integer({ min: -800_000, max: 3_000_000 })],
  [sql.TIMESTAMP, exact(56n)],
  [sql.TIMESTAMP_NTZ, exact(56n)],
  [sql.STRING, text],
] as const;

const fields = COLUMNS.map(([type], i) => sql.field(`c${i}`, type));
const anyRows = fc.array(fc.tuple(...COLUMNS.map(([, values]) => fc.option(values))), {
  size: 'medium',
});
const anyZone = fc.constantFrom('UTC', 'Europe/Amsterdam', '-03:30');

function settingsOf(timeZone, given) {
  const values = new Map(
    Object.entries(given).map(([key, value]) => [key.toLowerCase(), String(value)]),
  );
  const environment = { timeZone, now: 0, database: 'default', user: 'test', partition: 0 };
  return { fields, environment, options: new Options(values, Object.keys(given), 'a test') };
}

async function encoded(encoder, rows) {
  let content = '';
  const writer = await encoder.open({
    write: async (bytes) => void (content += Buffer.from(bytes)),
  });
  await writer.write(
    sql.batchOf(
      fields.map(({ type }) => type),
      rows,
    ),
  );
  await writer.finish();
  return content;
}

describe('the quick ways to text agree with the plain ones', () => {
  test('in CSV', async () => {
    const anyOptions = fc.record(
      {
        sep: fc.constantFrom(';', 'é', '-'),
        escape: fc.constant('\\'),
        comment: fc.constant('#'),
        nullValue: fc.constantFrom('N', '0'),
        quoteAll: fc.boolean(),
        escapeFormulas: fc.boolean(),
        ignoreLeadingWhiteSpace: fc.boolean(),
      },
      { requiredKeys: [] },
    );
    const property = fc.asyncProperty(anyRows, anyZone, anyOptions, async (rows, zone, given) => {
      const settings = settingsOf(zone, given);
      const quoting = new Quoting(settings.options);
      const formats = fields.map(({ type }) =>
        plainFormatter(type, settings.options, settings.environment),
      );
      const cell = (value, i) => {
        if (value === null) return quoting.nullValue;
        return typeof value === 'string'
          ? quoting.stringCell(value)
          : quoting.cell(formats[i](value));
      };
      const expected = rows.map((row) => `${row.map(cell).join(quoting.separator)}\n`).join('');
      expect(await encoded(csvEncoder(settings), rows)).toBe(expected);
    });
    await fc.assert(property);
  });

  test('in JSON', async () => {
    const property = fc.asyncProperty(
      anyRows,
      anyZone,
      fc.boolean(),
      async (rows, zone, ignoreNullFields) => {
        const settings = settingsOf(zone, { ignoreNullFields });
        const format = jsonFormatter(
          sql.structType(fields),
          withMicroseconds(settings.options),
          settings.environment,
        );
        expect(await encoded(jsonEncoder(settings), rows)).toBe(
          rows.map((row) => `${format(row)}\n`).join(''),
        );
      },
    );
    await fc.assert(property, { numRuns: 40 });
  });
});

test("a task's rows go to disk by folder once its memory is used, and keep their order", () => {
  const spilled: Uint8Array[] = [];
  const task = {
    memory: { claim: () => ({ allowance: 8000, hold: () => true }) },
    spillFile: () => ({
      append: (block) => spilled.push(block.slice()) - 1,
      readAt: (index) => spilled[index],
    }),
  };
  const gathered = new FolderRows([sql.INT], task as never);
  const ids = Array.from({ length: 5000 }, (_, id) => id);
  for (let start = 0; start < ids.length; start += 100) {
    const some = ids.slice(start, start + 100);
    gathered.add(
      sql.batchOf(
        [sql.INT],
        some.map((id) => [id]),
      ),
      Int32Array.from(some, (id) => id % 7),
    );
  }
  for (let folder = 0; folder < 7; folder++) {
    expect([...gathered.take(folder)].flatMap(sql.rowsOf).flat()).toEqual(
      ids.filter((id) => id % 7 === folder),
    );
  }
  // Of 20,000 bytes of values, no more than the allowance may stay in memory.
  expect(sql.totalLength(spilled)).toBeGreaterThan(12_000);
});
