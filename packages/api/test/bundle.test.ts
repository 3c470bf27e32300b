import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

// One other character makes V8 keep the whole file at two bytes a character, and each thread takes
// about 35 ms longer to load it. esbuild escapes strings, but not patterns or tagged templates.
test('the engine is all ASCII', () => {
  const lines = readFileSync(new URL('../../../dist/engine.cjs', import.meta.url), 'utf8').split(
    '\n',
  );
  expect(lines.filter((line) => /[\u0080-\uffff]/.test(line))).toEqual([]);
});
