import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const root = join(import.meta.dirname, '../../..');
const [rows, mistakes] = ['rows.ts', 'mistakes.ts'].map((name) =>
  join(import.meta.dirname, 'types', name),
);
const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);

const columns = Array.from({ length: 100 }, (_, i) => `c${i}: ${i}`);
const steps = Array.from(
  { length: 40 },
  (_, i) => `.withColumn('n${i + 1}', col('n${i}').plus(col('c${i}')))`,
);
const start = `import { col, type SparkSession } from '../../src';
  declare const spark: SparkSession;
  const wide = spark.createDataFrame([{ n0: 0, ${columns} }]);`;
const [chain, editing] = ['chain.ts', 'editing.ts'].map((name) =>
  join(import.meta.dirname, 'types', name),
);
const generated = new Map([
  [
    chain,
    `${start} const [row] = await wide${steps.join('')}.collect(); const sum: number = row.n40 + row.c99;`,
  ],
  [
    editing,
    `${start} wide.select('c1', ''); wide.groupBy(''); wide.orderBy(''); wide.drop(''); wide.col('');`,
  ],
]);

const readFile = (path) => generated.get(path) ?? ts.sys.readFile(path);
const service = ts.createLanguageService({
  ...ts.sys,
  readFile,
  useCaseSensitiveFileNames: () => true,
  getCompilationSettings: () => options,
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  getScriptFileNames: () => [rows, mistakes, ...generated.keys()],
  getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(readFile(path) ?? ''),
  getScriptVersion: () => '1',
});
const program = service.getProgram();

function errorsIn(path) {
  const file = program.getSourceFile(path);
  return program.getSemanticDiagnostics(file).map(({ start, messageText }) => ({
    place: `${basename(path)}:${file.getLineAndCharacterOfPosition(start).line + 1}`,
    message: ts.flattenDiagnosticMessageText(messageText, '\n'),
  }));
}

test('the row type follows every step', () => {
  expect(errorsIn(rows)).toEqual([]);
});

test('a long chain over many columns stays within the limits of the compiler', () => {
  expect(errorsIn(chain)).toEqual([]);
});

test('an editor offers the names of the columns', () => {
  const places = [...generated.get(editing).matchAll(/''/g)].map(({ index }) => index + 1);
  const offered = places.map((place) =>
    service
      .getCompletionsAtPosition(editing, place, {})
      ?.entries.some(({ name }) => name === 'c42'),
  );
  expect(offered).toEqual([true, true, true, true, true]);
});

test('a mistake fails to compile, with a message that names it', () => {
  const expected = readFileSync(mistakes, 'utf8')
    .split('\n')
    .flatMap((line, index) => {
      const words = line.split('; // ')[1];
      return words
        ? [{ place: `mistakes.ts:${index + 1}`, message: expect.stringContaining(words) }]
        : [];
    });
  expect(errorsIn(mistakes)).toEqual(expected);
});
