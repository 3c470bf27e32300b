import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { RDD_EXAMPLES } from './support/examples';
import { ROOT, run } from './support/installed';

async function runExample(name: string, ...args: string[]): Promise<string[]> {
  const output = await run(
    ROOT,
    process.execPath,
    '--import',
    'tsx',
    `examples/rdd/${name}.ts`,
    ...args,
  );
  return output.trimEnd().split('\n');
}

test.each(RDD_EXAMPLES)('the example %s', async (name, expected) => {
  expect(await runExample(name)).toEqual(expected);
});

test('the example airports', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'airports-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const output = join(folder, 'arctic');
  expect(await runExample('airports', output)).toEqual([`31 airports saved in ${output}`]);
  const first = readdirSync(output)
    .sort()
    .find((name) => name.startsWith('part-'))!;
  expect(readFileSync(join(output, first), 'utf8')).toMatch(/^5CD,Chandalar Shelf\nAFM,Ambler\n/);
});
