import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { finish, folder, start, write } from './support/command';

const run = (...args: string[]) => finish(start('run', '--master', 'local[1]', ...args));

write({
  'lib/sizes.ts': `export enum Size { Small = 1, Large = 10 }
    export interface Unused { x: number }
    export class Scaler {
      constructor(private readonly by: Size) {}
      scale(n: number): number { return n * this.by; }
    }
    export function refuse(n: number): never { throw new RangeError('not ' + n); }`,
  'module.ts': `import { SparkSession } from 'firesteel';
    import { refuse, Scaler, Size, type Unused } from './lib/sizes.js';
    const spark = SparkSession.builder.config('my.b', 'code').getOrCreate();
    const sc = spark.sparkContext;
    const scaler = new Scaler(Size.Large);
    const numbers = sc.parallelize([1, 2]).map((n: number) => scaler.scale(n) + Size.Small);
    const settings = [sc.master, sc.appName, spark.conf.get('my.a'), spark.conf.get('my.b')];
    console.log(JSON.stringify([await numbers.collect(), settings, process.argv.slice(2), import.meta.main]));
    await numbers.foreach(refuse);`,
  'common.ts': `import { SparkConf, SparkContext } from 'firesteel';
    import { Scaler, Size } from './lib/sizes';
    const contexts = [
      new SparkContext(),
      new SparkContext('local[3]'),
      new SparkContext({ appName: 'own' }),
      new SparkContext(new SparkConf().setMaster('local[4]')),
    ];
    console.log(require.main === module, contexts.map((sc) => sc.master + ' ' + sc.appName).join());
    contexts[0].range(3).map((n) => new Scaler(Size.Large).scale(n)).sum().then((sum) => process.exit(sum));`,
  'endless.mjs': `import { SparkSession } from 'firesteel';
    const spark = SparkSession.builder.getOrCreate();
    spark.sparkContext.addListener(({ type }) => type === 'taskStart' && console.log('started'));
    try {
      await spark.range(0, 1e15, 1, 1).filter('id % 7 > 7').write.parquet('endless');
    } finally {
      console.error('cleaned up');
    }`,
  'spaced.ts':
    'namespace Types { export type A = 1 }\nnamespace Values {\n  export const a = 1;\n}',
  'broken.ts': '\nconst a: = 1;',
});

test.concurrent('runs an ES module with its arguments, and names the line of a fault', async () => {
  const result = await run('-c', 'my.a=flag', '-c', 'my.b=flag', 'module.ts', '--help', 'x');
  expect(JSON.parse(result.stdout)).toEqual([
    [11, 21],
    ['local[1]', 'module.ts', 'flag', 'code'],
    ['--help', 'x'],
    true,
  ]);
  expect(result.stderr).toBe(
    '[TASK_FAILED] RangeError: not 11\nIn partition 0, at the record 11\n' +
      `    at refuse (${join(folder, 'lib/sizes.ts')}:7:54)\n`,
  );
  expect(result.code).toBe(1);
});

test.concurrent('runs CommonJS; the code wins over a flag, and a flag over --conf', async () => {
  expect(await run('--name', 'flag', '-c', 'spark.app.name=conf', 'common.ts')).toEqual({
    stdout: 'true local[1] flag,local[3] flag,local[1] own,local[4] flag\n',
    stderr: '',
    code: 30,
  });
});

test.concurrent('Ctrl-C cancels the job, and the program may clean up', async () => {
  const child = start('run', '--master', 'local[1]', 'endless.mjs');
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect(await finish(child)).toMatchObject({ stderr: 'cleaned up\n', code: 130 });
  expect(readdirSync(folder).filter((name) => name.includes('endless'))).toEqual(['endless.mjs']);
});

test.concurrent.each([
  [[], 2, 'Name the file to run.'],
  [['--mastre', 'local', 'module.ts'], 2, "Unknown option '--mastre'\n"],
  [['absent.ts'], 1, '[PATH_NOT_FOUND] absent.ts does not exist.'],
  [['-c', 'spark.mastre=local', 'module.ts'], 1, 'Did you mean `spark.master`'],
  [['spaced.ts'], 1, `Make it a module or an object.\n    at ${join(folder, 'spaced.ts')}:2:1`],
  [['broken.ts'], 1, 'broken.ts:2:10\n'],
])('%j is refused', async (args, code, complaint) => {
  expect(await run(...args)).toEqual({
    code,
    stdout: '',
    stderr: expect.stringContaining(complaint),
  });
});

test.concurrent('--ui prints the address of a page that answers', async () => {
  write({
    'page.mjs': `import { SparkContext } from 'firesteel';
      const { uiWebUrl } = SparkContext.getOrCreate();
      console.log(uiWebUrl, (await fetch(SparkContext.getOrCreate().uiWebUrl)).status);`,
  });
  const { stdout, stderr } = await run('--ui', '-c', 'spark.ui.port=0', 'page.mjs');
  const [url, status] = stdout.trim().split(' ');
  expect([status, stderr]).toEqual(['200', `The job page is at ${url}\n`]);
});
