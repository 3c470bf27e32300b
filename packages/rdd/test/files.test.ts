import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { SparkContext } from 'firesteel';
import { afterAll, expect, test } from 'vitest';
import { testMaster } from '../../api/test/support/master';
import { failureOf, temporaryFolder } from './support';

const sc = new SparkContext(testMaster());
afterAll(() => sc.stop());
const { root, path, write } = temporaryFolder();

test('paths may have spaces and commas, and be URLs', async () => {
  const file = write('a, b/c 100%.txt', 'é\n');
  for (const given of [file, `file://${file}`, [file]]) {
    expect(await sc.textFile(given).collect()).toEqual(['é']);
  }
});

test('a missing path, and a folder in a folder, fail at the action', async () => {
  write('nested/inner/a.txt', 'a');
  const [missing, nested] = [sc.textFile(path('nestde')), sc.textFile(path('nested'))];
  await expect(missing.count()).rejects.toThrow(/PATH_NOT_FOUND.*Did you mean `nested`/);
  await expect(nested.count()).rejects.toThrow('NOT_A_FILE');
});

test('records that are not strings are saved as JSON, and lose nothing', async () => {
  const records = ['a "b"', ['a', 1], { n: 2n ** 70n, m: new Map([['k', new Set([NaN])]]) }, null];
  await sc.parallelize(records, 1).saveAsTextFile(path('json'), 'gzip');
  const lines = ['a "b"', '["a",1]', '{"n":1180591620717411303424,"m":{"k":["NaN"]}}', 'null'];
  expect(String(gunzipSync(readFileSync(path('json/part-00000.gz'))))).toBe(
    `${lines.join('\n')}\n`,
  );
  expect(await sc.textFile(path('json')).collect()).toEqual(lines);
});

test('a save refuses an existing folder, and leaves nothing behind if it fails', async () => {
  await expect(sc.range(1).saveAsTextFile(root)).rejects.toThrow('PATH_ALREADY_EXISTS');
  const failing = sc.range(0, 9, 1, 9).map((n) => (n === 5 ? n.no.such : n));
  await failureOf(failing.saveAsTextFile(path('out/failed')));
  expect(readdirSync(path('out'))).toEqual([]);
});

test('object files keep values, and those of another version or cut short are refused', async () => {
  const records = [new Map([[1n, new Date(0)]]), Uint8Array.of(1), undefined];
  await sc.parallelize(records, 1).saveAsObjectFile(path('objects'));
  expect(await sc.objectFile(path('objects')).collect()).toEqual(records);
  expect(await sc.objectFile(path('objects'), 3).getNumPartitions()).toBe(3);

  const bytes = readFileSync(path('objects/part-00000'));
  const newer = Buffer.from(bytes);
  newer[bytes.indexOf('\n') + 1] = 9;
  const read = (content) => sc.objectFile(write('damaged', content)).count();
  await expect(read(newer)).rejects.toThrow('version 9');
  await expect(read(bytes.subarray(0, -4))).rejects.toThrow('cut short');
  await expect(read('text')).rejects.toThrow('not written by');
});

test('pipe streams more than a pipe holds, and lets a command stop reading', async () => {
  const many = sc.range(0, 100_000, 1, 1);
  expect(await many.pipe('cat').count()).toBe(100_000);
  expect(await many.pipe(['head', '-n', '1']).collect()).toEqual(['0']);
  expect(await many.pipe('sh -c "echo $WORD"', { WORD: 'a b' }).collect()).toEqual(['a b']);
});

test('a script that never calls stop exits, with its output and without its scratch files', async () => {
  const script = `
    import { SparkConf, SparkContext, StorageLevel } from 'firesteel';
    const sc = new SparkContext(new SparkConf().set('spark.local.dir', process.argv[1]));
    const rdd = sc.range(0, 3, 1, 1).persist(StorageLevel.DISK_ONLY);
    await rdd.foreach((n) => console.log('task', n));
    sc.setLogLevel('info');
    sc.setJobGroup('nightly', 'totals');
    console.log(await rdd.sum(), sc.version);`;
  const args = ['--input-type=module', '-e', script, path('scratch')];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args);
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(stdout).toBe(`task 0\ntask 1\ntask 2\n3 ${version}\n`);
  expect(stderr).toMatch(/^firesteel INFO: Job 1 of group nightly starts: totals\n/);
  expect(existsSync(path('scratch')) && readdirSync(path('scratch'))).toEqual([]);
});
