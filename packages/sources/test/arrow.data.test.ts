import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { tableFromIPC } from 'apache-arrow';
import { Decimal, Interval, Timestamp } from 'firesteel';
import { beforeAll, describe, expect, test } from 'vitest';
import { EVERY_TYPE } from './support/arrow';
import { python } from './support/python';
import { folder, spark } from './support/session';

const PUBLIC = fileURLToPath(new URL('../../../../shared/data/arrow', import.meta.url));

/** Prints the rows of some files in the form that `plain` gives, with times cut to microseconds. */
const PRINT_ROWS = `
import json, math, sys, polars, pyarrow as pa, pyarrow.types as t

def plain(scalar):
    kind = scalar.type
    if not scalar.is_valid: return None
    if t.is_dictionary(kind) or t.is_run_end_encoded(kind) or isinstance(kind, pa.BaseExtensionType): return plain(scalar.value)
    if t.is_struct(kind): return [plain(scalar[i]) for i in range(kind.num_fields)]
    if t.is_nested(kind): return [plain(each) for each in scalar.values]
    if t.is_date(kind): return str(scalar.value * (86400 * 10**6 if t.is_date32(kind) else 1000))
    if t.is_timestamp(kind) or t.is_duration(kind): return str(scalar.value * 10**6 // dict(s=1, ms=10**3, us=10**6, ns=10**9)[kind.unit])
    value = scalar.as_py()
    if t.is_interval(kind): return [value.months, str(value.days * 86400 * 10**6 + abs(value.nanoseconds) // 1000 * (-1 if value.nanoseconds < 0 else 1))]
    if t.is_decimal(kind): return format(value, 'f')
    if t.is_integer(kind): return str(value) if kind.bit_width == 64 or kind == pa.uint32() else value
    return value.hex() if isinstance(value, bytes) else value

def read(reader, path):
    is_stream = path.endswith('s')
    if reader == 'polars': return (polars.read_ipc_stream if is_stream else polars.read_ipc)(path).to_arrow()
    table = (pa.ipc.open_stream if is_stream else pa.ipc.open_file)(path).read_all()
    table.validate(full=reader == 'strict')
    return table

def rows(table):
    return dict(names=table.column_names, rows=[[plain(column[row]) for column in table.columns] for row in range(table.num_rows)])

print(json.dumps({path: rows(read(sys.argv[1], path)) for path in sys.argv[2:]}))
`;

function plain(value, type) {
  if (value === null) return null;
  if (typeof value === 'bigint' || value instanceof Decimal) return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (value instanceof Date)
    return String(
      BigInt(+value) * 1000n + BigInt(value instanceof Timestamp ? value.microseconds : 0),
    );
  if (value instanceof Interval) {
    const microseconds = String(BigInt(value.days) * 86_400_000_000n + BigInt(value.microseconds));
    return type === 'interval' ? [value.months, microseconds] : microseconds;
  }
  if (typeof value !== 'object') return value;
  return (value instanceof Map ? [...value] : Object.values(value)).map((each) => plain(each, ''));
}

async function rowsOf(frame) {
  const columns = await frame.dtypes();
  const rows = (await frame.collect({ exact: true })).map((row) => {
    return Object.values(row).map((value, i) => plain(value, columns[i][1]));
  });
  return { names: columns.map(([name]) => name), rows };
}

async function rowsIn(reader: string, paths: string[]) {
  return JSON.parse(await python(PRINT_ROWS, reader, ...paths));
}

describe("Arrow's integration files", () => {
  const REFUSED = {
    'datetime.arrow': /Time32<SECOND>/,
    'decimal256.arrow': /Decimal256\(39, 5\)/,
    'duration.arrow': /Duration<SECOND>/,
    'union.arrow': /Union/,
  };
  const readable = readdirSync(PUBLIC).filter(
    (name) => !(name in REFUSED) && name !== 'interval.arrow',
  );
  let expected;
  beforeAll(async () => {
    expected = await rowsIn(
      'pyarrow',
      readable.map((name) => join(PUBLIC, name)),
    );
  });

  test.each(readable)('%s reads as in pyarrow', async (name) => {
    const path = join(PUBLIC, name);
    expect(await rowsOf(spark.read.arrow(path))).toEqual(expected[path]);
  });

  test.each(Object.keys(REFUSED))('%s is refused by the name of its type', async (name) => {
    await expect(spark.read.arrow(join(PUBLIC, name)).collect()).rejects.toThrow(REFUSED[name]);
  });

  test('interval.arrow, whose types have no Python values, reads as in apache-arrow', async () => {
    const path = join(PUBLIC, 'interval.arrow');
    const rows = (await spark.read.arrow(path).collect())
      .map(Object.values)
      .map(([months, time]) => {
        return [months && months.months, time && time.days * 86_400_000 + time.microseconds / 1000];
      });
    const theirs = Array.from(tableFromIPC(readFileSync(path)), (row) => {
      const [months, time] = row.toArray();
      return [months && months[0] * 12 + months[1], time && time[0] * 86_400_000 + time[1]];
    });
    expect(rows).toEqual(theirs);
  });
});

test('what we write opens in pyarrow and Polars with equal values', async () => {
  // pyarrow has no Python value for the first, and Polars no type for either.
  const frame = spark.sql(EVERY_TYPE).drop('months', 'calendar');
  const paths = [];
  for (const compression of ['none', 'lz4', 'zstd']) {
    for (const stream of [false, true]) {
      const path = join(folder, `${compression}-${stream}`);
      await frame.write.options({ compression, stream }).arrow(path);
      paths.push(
        join(
          path,
          readdirSync(path).find((name) => name.startsWith('part'))!,
        ),
      );
    }
  }
  const expected = await rowsOf(frame);
  for (const reader of ['strict', 'polars']) {
    expect(Object.values(await rowsIn(reader, paths))).toEqual(paths.map(() => expected));
  }
});

test.each(['lz4', 'zstd'])('large buffers pass both ways under %s', async (compression) => {
  const path = join(folder, `large-${compression}`);
  const frame = spark.range(0, 30_000, 1, 1).selectExpr('id', "repeat(concat(id, ' '), 15) text");
  await frame.write.option('compression', compression).arrow(path);
  await python(
    `
import glob, sys, polars, pyarrow.feather
[path], codec = glob.glob(sys.argv[1] + '/part*'), sys.argv[2]
pyarrow.feather.write_feather(pyarrow.feather.read_table(path).combine_chunks(), sys.argv[1] + '-1.arrow', compression=codec, chunksize=10**6)
polars.read_ipc(path).write_ipc_stream(sys.argv[1] + '-2.arrow', compression=codec)`,
    path,
    compression,
  );
  for (const copy of [1, 2]) {
    const same = spark.read
      .arrow(`${path}-${copy}.arrow`)
      .filter("text = repeat(concat(id, ' '), 15)");
    expect(await same.selectExpr('count(DISTINCT id) n').first()).toEqual({ n: 30_000 });
  }
});

test("pyarrow's dictionary deltas, half floats, times of every unit and oldest framing", async () => {
  const path = join(folder, 'deltas.arrows');
  await python(
    `
import sys, pyarrow as pa
def batch(words):
    times = {unit: pa.array([-1, 1700000000], pa.timestamp(unit, 'UTC')) for unit in ['s', 'ms', 'us', 'ns']}
    coded = pa.DictionaryArray.from_arrays(pa.array([len(words) - 1, None], pa.uint64()), words)
    return pa.record_batch(dict(coded=coded, half=pa.array([0.5, -2.0]).cast(pa.float16()), day=pa.array([-86400000, 0], pa.date64()),
        late=pa.array([2**63 - 1, -2**63 + 1], pa.duration('ns')), **times))
options = pa.ipc.IpcWriteOptions(emit_dictionary_deltas=True, use_legacy_format=True, metadata_version=pa.ipc.MetadataVersion.V4)
with pa.ipc.new_stream(sys.argv[1], batch(['a']).schema, options=options) as writer:
    for words in (['a'], ['a', 'b']): writer.write(batch(words))`,
    path,
  );
  expect(await rowsOf(spark.read.arrow(path))).toEqual((await rowsIn('pyarrow', [path]))[path]);
});
