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
const program = ts.createProgram([rows, mistakes], options);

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
