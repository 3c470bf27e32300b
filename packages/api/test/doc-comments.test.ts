import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from './support/installed';

/** The language gives these their meaning. */
const STANDARD = /^(toString|toJSON|prototype|__@.*)$/;
const EXCUSED = [
  /^SparkError\.name$/,
  /^(Serializer|SourcePosition|SparkContext|SparkContextOptions|SparkEvent)\b/,
];

const path = join(ROOT, 'dist/index.d.cts');
const program = ts.createProgram([path], { noResolve: true, lib: ['lib.es5.d.ts'], types: [] });
const checker = program.getTypeChecker();
const file = program.getSourceFile(path)!;

function resolve(symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

function isPublic(declaration: ts.Declaration): boolean {
  const flags = ts.getCombinedModifierFlags(declaration);
  return (
    declaration.getSourceFile() === file &&
    !(flags & ts.ModifierFlags.NonPublicAccessibilityModifier)
  );
}

function membersOf(symbol: ts.Symbol): ts.Symbol[] {
  if (symbol.flags & ts.SymbolFlags.Module) return checker.getExportsOfModule(symbol);
  const types = [checker.getDeclaredTypeOfSymbol(symbol), checker.getTypeOfSymbol(symbol)];
  return types
    .flatMap((type) => type.getProperties())
    .filter(({ name, declarations }) => !STANDARD.test(name) && declarations?.some(isPublic));
}

/** What an editor shows for each export, and for each of its members. */
const comments = new Map<string, string>();
for (const exported of checker.getExportsOfModule(checker.getSymbolAtLocation(file)!)) {
  const note = (name: string, symbol: ts.Symbol): void => {
    comments.set(name, ts.displayPartsToString(resolve(symbol).getDocumentationComment(checker)));
  };
  note(exported.name, exported);
  for (const member of membersOf(resolve(exported)))
    note(`${exported.name}.${member.name}`, member);
}

test('every public name has a doc comment', () => {
  expect(comments.size).toBeGreaterThan(1000);
  const bare = [...comments.keys()].filter((name) => !comments.get(name));
  expect(bare.filter((name) => !EXCUSED.some((pattern) => pattern.test(name)))).toEqual([]);
});

test("a member of `functions` shows its own comment, or else its definition's description", () => {
  expect(comments.get('functions.lit')).toMatch(/^A constant\./);
  expect(comments.get('functions.sqrt')).toBe('The square root. NaN for a negative number.');
});
