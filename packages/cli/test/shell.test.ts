import { expect, test } from 'vitest';
import { isComplete } from '../src/shell/syntax';
import { mayHoldSecret } from '../src/terminal/history';
import { pipe, write } from './support/command';

const shell = (input: string) => pipe(input, 'shell', '--master', 'local[1]');

test.concurrent('functions use every kind of variable from earlier lines', async () => {
  write({ 'sizes.ts': 'export enum Size { Large = 100 }' });
  const result = await shell(`
    const a = 1
    let b = 2; var { c } = { c: 3 }
    for (var i = 0; i < 4; i++) {}
    function twice(n) { return 2 * n }
    class Box { constructor(n) { this.n = twice(n) } }
    const awaited = await sc.range(5).count()
    import { basename } from 'node:path'
    import { Size } from './sizes.ts'
    const crypto = require('node:crypto')
    const a = 10, URL = 'a text'
    void await spark.read.text('sizes.ts').count()
    sc.parallelize([1])
      // The chain goes on.
      .map((n) => [a, b, c, i, new Box(n), awaited, basename('/x'), Size.Large, URL, typeof crypto.createHash].map((v) => v.n ?? v))
      .first()
    _.length
    { size: 1 }
    spark.range(3).select(col('id'), F.lit('x').alias('mark'))
    sc.broadcast([1])
    await spark.sql('CREATE TEMP VIEW v AS SELECT 1')
    spark.sql('SHOW VIEWS')`);
  expect(result).toMatchObject({ stderr: '', code: 0 });
  expect(result.stdout.replace(/\s+/g, ' ')).toContain(
    "[ 10, 2, 3, 4, 2, 5, 'x', 100, 'a text', 'function' ] 10 { size: 1 } " +
      'DataFrame[id: bigint, mark: string] Broadcast { value: [ 1 ] } +---',
  );
  expect(result.stdout).toContain('|v ');
});

test.concurrent('piped input ends at its first error, which has only its own calls', async () => {
  const input =
    "1\nfunction check(n) {\n  throw new Error('\\x1b[2J' + n);\n}\nsc.range(1).map(check).count()\n2";
  expect(await shell(input)).toEqual({
    stdout: '1\n',
    stderr:
      '[TASK_FAILED] \\u001b[2J0\nIn partition 0, at the record 0\n    at check (<shell>:3:9)\n',
    code: 1,
  });
});

test.concurrent('input that is cut short is an error', async () => {
  const { stderr, code } = await shell('1\nconsole.log(1,');
  expect([stderr, code]).toEqual([
    expect.stringMatching(/^SyntaxError.*\nAt line 2, column 15/),
    1,
  ]);
});

test.each([
  ['f(1', false],
  ['`a', false],
  ['try {}', false],
  ['const a =', false],
  ["'a", true],
  ['f(1))', true],
  ['await f(1)', true],
])('%j is complete: %s', (input, expected) => {
  expect(isComplete(input, [])).toBe(expected);
});

test.each([
  ["spark.read.option('password', 'x')", true],
  ["({ user: 'me',\n password: 'x' })", true],
  ["process.env.AWS_SECRET_ACCESS_KEY = 'x'", true],
  ["spark.read.jdbc('postgresql://me:x@db/shop', 't')", true],
  ["CREATE TABLE t USING jdbc OPTIONS (password 'x');", true],
  ['SELECT 1; SET fs.s3a.secret.key=x;', true],
  ['words.filter((token) => token.length > 3)', false],
  ['SELECT token, count(*) FROM words;', false],
])('%j may hold a secret: %s', (input, expected) => {
  expect(mayHoldSecret(input)).toBe(expected);
});
