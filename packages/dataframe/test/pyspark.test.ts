/** Runs the cases in pyspark/*.txt, whose answers pyspark/answers.py took from PySpark. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInThisContext } from 'node:vm';
import * as firesteel from 'firesteel';
import { describe, expect, test } from 'vitest';
import earlierCalls from './support/pyspark-calls.json';
import { printedBy, startSession } from './support/session';

const { Column, DataFrame, functions: F, RDD, SparkError, StorageLevel } = firesteel;
const spark = startSession();
const folder = join(import.meta.dirname, 'pyspark');
const read = (name) => readFileSync(join(folder, name), 'utf8');
const files = readdirSync(folder).filter((name) => name.endsWith('.txt'));

async function inOrder(frame) {
  const lines = (await printedBy(() => frame.show(1000, false))).split('\n').slice(3, -2);
  const cellsOf = (line) => line.slice(1, -1).split('|');
  const rows = lines.map((line) =>
    cellsOf(line)
      .map((cell) => cell.trim())
      .join('|'),
  );
  return [(await frame.schema()).simpleString(), ...rows];
}

function shown(frame, ...args) {
  return printedBy(() => frame.show(...args));
}

async function tree(frame) {
  return (await frame.schema()).treeString().trimEnd().split('\n');
}

async function plain(value) {
  if (value instanceof DataFrame) {
    const [schema, ...rows] = await inOrder(value);
    return [schema, ...rows.sort()];
  }
  if (value instanceof RDD) return value.collect();
  if (Array.isArray(value)) {
    const items = [];
    for (const item of value) items.push(await plain(item));
    return items;
  }
  if (value instanceof StorageLevel || Number.isNaN(value)) return String(value);
  if (value?.locationUri) return { ...value, locationUri: undefined };
  return value ?? null;
}

/** The last digits of a double depend on the order in which it was computed. */
function rounded(answer) {
  const round = (digits) => String(Number(Number(digits).toPrecision(11)));
  return JSON.parse(JSON.stringify(answer).replace(/\d+\.\d{11,}/g, round));
}

function evaluate(code, scope) {
  return runInThisContext(`async ({ ${Object.keys(scope)} }) => (${code})`)(scope);
}

async function answer(code, scope) {
  const value = await evaluate(code, scope);
  return plain(value instanceof Column ? scope.on.select(value) : value);
}

describe.each(files)('%s', (file) => {
  const scope = { ...firesteel, spark, F, inOrder, tree, shown };
  const answers = read(file.replace('.txt', '.jsonl'))
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  const definitions = [];
  let defined = 0;

  for (const line of read(file).split('\n')) {
    if (line === '' || line.startsWith('//')) continue;
    const definition = /^(\w+) = (.*)/.exec(line);
    if (definition) {
      definitions.push(definition);
      continue;
    }
    const [asked, expected] = answers.shift() ?? [];
    const needed = definitions.length;
    test(line, async () => {
      while (defined < needed) {
        const [, name, code] = definitions[defined++];
        scope[name] = await evaluate(code, scope);
      }
      expect(asked, 'The answers are out of date. Run answers.py.').toBe(line);
      if (expected?.error === undefined) {
        expect(rounded(await answer(line, scope))).toEqual(rounded(expected));
        return;
      }
      // Where Spark's error has no lasting name, any of ours will do.
      const error = await answer(line, scope).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(SparkError);
      if (expected.error) expect(error.condition.split('.')[0]).toBe(expected.error);
    });
  }
});

test('every built-in member of `functions` is compared with PySpark', () => {
  const called = files.flatMap((file) => [...read(file).matchAll(/\b(?:F\.|(?=col\())(\w+)/g)]);
  const compared = new Set([
    ...called.map(([, name]) => name),
    ...earlierCalls.map(([name]) => name),
  ]);
  expect(Object.keys(F).filter((name) => !compared.has(name))).toEqual(['udaf', 'udf', 'udtf']);
});
