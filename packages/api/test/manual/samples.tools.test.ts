// This needs no tool. It is in this suite because it takes too long for `npm test`.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { installBuild, run, temporaryFolder } from '../support/installed';
import { givens } from './givens';
import { blocksOf } from './pages';
import { readSamples, type Sample } from './samples';

const HELPERS = ['givens', 'run-samples'];

const given = givens();
await given.spark.stop();
const samples = readSamples(Object.keys(given));
const runnable = samples.filter(({ needsServer }) => !needsServer);

const project = temporaryFolder();
let program: ts.Program;
let outcomes: Record<string, { output: string; error?: string }>;

const nameOf = ({ place }: Sample): string => place.replace(/\W/g, '-');
const pathOf = (name: string): string => join(project, `${name}.ts`);

function errorsIn(name: string): { line: number; message: string }[] {
  const file = program.getSourceFile(pathOf(name))!;
  const errors = [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ];
  return errors.map(({ start, messageText }) => ({
    line: file.getLineAndCharacterOfPosition(start!).line + 1,
    message: ts.flattenDiagnosticMessageText(messageText, '\n'),
  }));
}

beforeAll(async () => {
  installBuild(project, 'lodash', '@types/lodash', '@types/node');
  for (const name of HELPERS) cpSync(new URL(`${name}.ts`, import.meta.url), pathOf(name));
  for (const sample of samples) writeFileSync(pathOf(nameOf(sample)), sample.module);
  writeFileSync(pathOf('format'), `export const SEPARATOR = ',';`);
  const sales = blocksOf('docs/getting-started.md').find(({ info }) => info === 'csv')!;
  mkdirSync(join(project, 'files'));
  writeFileSync(join(project, 'files/sales.csv'), sales.code);

  program = ts.createProgram([...HELPERS, ...samples.map(nameOf)].map(pathOf), {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node16,
    lib: ['lib.es2022.d.ts', 'lib.esnext.disposable.d.ts'],
    typeRoots: [join(project, 'node_modules/@types')],
  });
  program.emit();
  await run(project, process.execPath, 'run-samples.js', ...runnable.map(nameOf));
  outcomes = JSON.parse(readFileSync(join(project, 'outcomes.json'), 'utf8'));
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

test('the samples are found, and what they are given compiles', () => {
  expect(runnable.length).toBeGreaterThan(25);
  expect(HELPERS.flatMap(errorsIn)).toEqual([]);
});

test.each(samples)('the sample at $place compiles', (sample) => {
  const expected = [...sample.errors].map(([line, words]) => {
    return { line, message: expect.stringContaining(words) };
  });
  expect(errorsIn(nameOf(sample))).toEqual(expected);
});

test.each(runnable)('the sample at $place runs', (sample) => {
  expect(outcomes[nameOf(sample)]).toEqual({ output: sample.output ?? expect.any(String) });
});
