import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { guessed, spark } from './support/session';

const data = (path: string) => resolve('../shared/data', path);
const filesIn = (folder: string, ending: string) =>
  readdirSync(data(folder)).filter((name) => name.endsWith(ending));

test.each(filesIn('csv', '.csv'))('csv/%s reads as its JSON twin', async (name) => {
  const twin = readFileSync(data(`csv/${name.replace('.csv', '.json')}`), 'utf8');
  // Some copies of these files have lost their carriage returns, which the twins spell out.
  const hasReturns = readFileSync(data(`csv/${name}`)).includes('\r');
  const expected = JSON.parse(hasReturns ? twin : twin.replaceAll('\\r', ''));
  expect(await spark.read.csv(data(`csv/${name}`), { header: true }).collect()).toEqual(expected);
});

// The counts are those of Python's csv module.
test.each([
  ['2016-stack-overflow-survey-responses.csv', 1999, 66],
  ['RealEstate.csv', 781, 8],
  ['iris.csv', 150, 5],
  ['nasa_19950701.tsv', 9999, 7],
  ['uk-postcode.csv', 3107, 12],
])('tutorial/%s has %i rows of %i columns', async (name, rows, columns) => {
  const collected = await guessed(data(`tutorial/${name}`)).collect();
  expect([collected.length, Object.keys(collected[0]).length]).toEqual([rows, columns]);
});

test.each(filesIn('parquet', '.parquet'))('parquet/%s reads to its end', async (name) => {
  const frame = spark.read.parquet(data(`parquet/${name}`));
  expect((await frame.toArrow()).numRows).toBe(await frame.count());
});
