/** Turns the manual's TypeScript samples into modules, whose lines have the numbers of the page's. */
import ts from 'typescript';
import { blocksOf, PAGES } from './pages';

export interface Sample {
  /** Such as `docs/rdd.md:7`. */
  readonly place: string;
  readonly needsServer: boolean;
  /** The text of the module. */
  readonly module: string;
  /** The words of the compiler's error, for each line that should have one. */
  readonly errors: ReadonlyMap<number, string>;
  /** What it prints, if the page says. */
  readonly output?: string;
}

const EXPECTED_ERROR = /\/\/ error: (.*)$/m;

function importedNames({ importClause }: ts.ImportDeclaration): string[] {
  const bindings = importClause?.namedBindings;
  return bindings && ts.isNamedImports(bindings)
    ? bindings.elements.map(({ name }) => name.text)
    : [];
}

/** A statement, changed so that it computes the RDDs and DataFrames that it makes. */
function computing(statement: ts.Statement, code: string): string {
  const text = statement.getText();
  const restOfLine = code.slice(statement.end).split('\n', 1)[0];
  if (EXPECTED_ERROR.test(restOfLine)) return `() => { ${text} };`;
  if (ts.isImportDeclaration(statement)) return text.replace(/[^\n]/g, '');
  if (ts.isExpressionStatement(statement)) {
    return `await compute(${statement.expression.getText()});`;
  }
  if (!ts.isVariableStatement(statement)) return text;
  const [{ name }] = statement.declarationList.declarations;
  // What a later statement uses may not stand by itself, as a correlated subquery does not.
  const isLastUse = ts.isIdentifier(name) && !code.includes(name.text, statement.end);
  return isLastUse ? `${text} await compute(${name.text});` : text;
}

function moduleOf(code: string, line: number, givenNames: readonly string[]): string {
  const { statements } = ts.createSourceFile('sample.ts', code, ts.ScriptTarget.Latest, true);
  const imports = statements.filter(ts.isImportDeclaration);
  const imported = imports.flatMap(importedNames);
  const isWhole = imported.some((name) => /^Spark(Session|Context)$/.test(name));
  const startsSession = /SparkSession\.builder|new SparkContext/.test(code);
  const given = givenNames.filter((name) => !imported.includes(name));

  const opening = [
    `import { compute, givens } from './givens.js';`,
    isWhole ? '' : `const { ${given.join(', ')} } = givens();`,
    startsSession && !isWhole ? 'await spark.stop();' : '',
    '{',
  ];
  const body = statements.map((statement) => {
    return code.slice(statement.pos, statement.getStart()) + computing(statement, code);
  });
  return [
    opening.join(' ') + '\n'.repeat(line) + body.join(''),
    '}',
    ...imports.map((each) => each.getText()),
  ].join('\n');
}

export function readSamples(givenNames: readonly string[]): Sample[] {
  return PAGES.flatMap((page) =>
    blocksOf(page).flatMap(({ info, code, line }, index, blocks) => {
      if (!/^ts\b/.test(info)) return [];
      const errors = code.split('\n').flatMap((text, offset) => {
        const words = EXPECTED_ERROR.exec(text)?.[1];
        return words ? [[line + 1 + offset, words] as const] : [];
      });
      const next = blocks[index + 1];
      return {
        place: `${page}:${line}`,
        needsServer: info === 'ts server',
        module: moduleOf(code, line, givenNames),
        errors: new Map(errors),
        output: next?.info === 'text output' ? next.code : undefined,
      };
    }),
  );
}
