import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compareDecoders } from './support/pages';

const folder = '../shared/data/parquet';

test("the page decoder agrees with parquet-wasm on many writers' files", async () => {
  let chunks = 0;
  for (const name of readdirSync(folder).filter((each) => each.endsWith('.parquet'))) {
    chunks += await compareDecoders(`${folder}/${name}`);
  }
  expect(chunks).toBeGreaterThan(90);
});
