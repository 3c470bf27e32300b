import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { REFERENCE_PATH, renderReference } from '../scripts/reference';
import { allFunctions, findFunction, refusalOf } from '../src';

test('the reference page is current (if not, run `npm run docs:functions`)', async () => {
  expect(readFileSync(REFERENCE_PATH, 'utf8')).toBe(await renderReference());
});

test('every name belongs to one definition, and none is also refused', () => {
  for (const definition of allFunctions()) {
    for (const name of [definition.name, ...(definition.aliases ?? [])]) {
      expect(findFunction(name), name).toBe(definition);
      expect(refusalOf(name), name).toBeUndefined();
    }
  }
});

test('every documented function has an example', () => {
  const bare = allFunctions().filter(({ examples }) => examples.length === 0);
  expect(bare.map(({ name }) => name)).toEqual([]);
});
