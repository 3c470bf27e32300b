/** The checks of row types, which run against the source and against the packed declarations. */
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';

const columns = Array.from({ length: 100 }, (_, i) => `c${i}: ${i}`);
const start = `import { col, functions as F, Window, type SparkSession } from 'firesteel';
  declare const spark: SparkSession;
  const wide = spark.createDataFrame([{ n0: 0, ${columns} }]);`;

const STEPS = [
  (i) => `.withColumn('n${i + 1}', col('n${i}').plus(col('c${i}')))`,
  (i) => `.withColumnRenamed('n${i}', 'n${i + 1}').filter(col('c${i}').gt(0))`,
  (i) => `.withColumns({ n${i + 1}: F.sum('n${i}').over(Window.orderBy('c${i}')) }).fillna(0)`,
  (i) =>
    `.join(spark.range(1).select(col('id').alias('n${i}'), col('id').alias('n${i + 1}')), 'n${i}')`,
  (i) => `.select('*', F.abs('n${i}').alias('n${i + 1}')).drop('n${i}').dropna()`,
];

function chainOf(steps) {
  const calls = Array.from({ length: 40 }, (_, i) => steps[i % steps.length](i));
  return `${start} const [row] = await wide${calls.join('')}.collect(); const sum: number = row.n40 + row.c99;`;
}

const COMPLETED = [
  "select('c1', '')",
  "groupBy('')",
  "orderBy('')",
  "drop('')",
  "col('')",
  "withColumnRenamed('', 'x')",
  "join(wide, '')",
  "dropDuplicates([''])",
  "rollup('')",
  "groupBy().pivot('')",
  "groupBy().sum('')",
  "describe('')",
  "repartition(2, '')",
];

const WELL_TYPED = ['rows.ts', 'steps.ts', 'udfs.ts'];

const TYPE_FILES = new Map([
  ...[...WELL_TYPED, 'mistakes.ts'].map((name) => {
    return [name, readFileSync(join(import.meta.dirname, '../types', name), 'utf8')] as const;
  }),
  ['chain.ts', chainOf(STEPS.slice(0, 1))],
  ['mixed-chain.ts', chainOf(STEPS)],
  ['editing.ts', `${start} ${COMPLETED.map((call) => `wide.${call};`).join(' ')}`],
]);

/** `open` gives a TypeScript, its options, and the folder that the files are to stand in. */
export function typeChecker(open) {
  let opened;
  function compiler() {
    if (opened) return opened;
    const { ts, options, folder } = open();
    const files = new Map(Array.from(TYPE_FILES, ([name, text]) => [join(folder, name), text]));
    const readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
    const service = ts.createLanguageService({
      ...ts.sys,
      readFile,
      useCaseSensitiveFileNames: () => true,
      getCurrentDirectory: () => folder,
      getCompilationSettings: () => options,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getScriptFileNames: () => [...files.keys()],
      getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(readFile(path) ?? ''),
      getScriptVersion: () => '1',
    });
    return (opened = { ts, folder, service });
  }

  function errorsIn(name) {
    const { ts, folder, service } = compiler();
    return service
      .getSemanticDiagnostics(join(folder, name))
      .map(({ file, start, messageText }) => ({
        place: `${basename(name)}:${file.getLineAndCharacterOfPosition(start).line + 1}`,
        message: ts.flattenDiagnosticMessageText(messageText, '\n'),
      }));
  }

  return { compiler, errorsIn };
}

export function testTypes({ compiler, errorsIn }) {
  test.each(WELL_TYPED)('the row type follows every step in %s', (name) => {
    expect(errorsIn(name)).toEqual([]);
  });

  test.each(['chain.ts', 'mixed-chain.ts'])(
    '%s, 40 steps over 100 columns, stays within the limits of the compiler',
    (name) => {
      expect(errorsIn(name)).toEqual([]);
    },
  );

  test('an editor offers the names of the columns', () => {
    const { folder, service } = compiler();
    const places = [...TYPE_FILES.get('editing.ts').matchAll(/''/g)].map(({ index }) => index + 1);
    const unhelpful = COMPLETED.filter((_, i) => {
      const offered = service.getCompletionsAtPosition(join(folder, 'editing.ts'), places[i], {});
      return !offered?.entries.some(({ name }) => name === 'c42');
    });
    expect(unhelpful).toEqual([]);
  });

  test('a mistake fails to compile, with a message that names it', () => {
    const expected = TYPE_FILES.get('mistakes.ts')
      .split('\n')
      .flatMap((line, index) => {
        const words = line.split('; // ')[1];
        return words
          ? [{ place: `mistakes.ts:${index + 1}`, message: expect.stringContaining(words) }]
          : [];
      });
    expect(errorsIn('mistakes.ts')).toEqual(expected);
  });
}
