import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { blocksOf } from './manual/pages';
import { RDD_EXAMPLES } from './support/examples';
import {
  asUsedHere,
  install,
  PROGRAMS,
  ROOT,
  run,
  temporaryFolder,
  typeIntoRepl,
} from './support/installed';

const scratch = temporaryFolder();
const nodes = join(scratch, 'nodes');
const tsx = 'node_modules/tsx/dist/cli.mjs';
const tarball = inject('tarball');

/** What each example prints, in whole or in part. */
const EXAMPLES = new Map<string, string | RegExp>([
  ...RDD_EXAMPLES.map(([name, lines]) => [`rdd/${name}.ts`, lines.join('\n')] as const),
  ['rdd/airports.ts', /^31 airports saved/],
  ['flights.ts', /\| *code\|[^]*Arrow: 5 rows of code: Utf8/],
  ['stores/own-source.ts', '|2025-02| bakery|  300|\n|2025-02|florist| 2500|'],
]);

const SOURCES = { 'the tarball': tarball, 'a git URL': `git+${pathToFileURL(ROOT).href}` };
const installs = new Map<string, Promise<void>>();
let installsEnded: Promise<unknown>;

beforeAll(async () => {
  // Installing from git builds the package, so the earlier tests run meanwhile.
  const others = ['@types/node', 'tsx', 'vega-datasets', 'lodash'].map(asUsedHere);
  for (const [name, source] of Object.entries(SOURCES)) {
    installs.set(name, install(join(scratch, name), source, ...others));
  }
  installsEnded = Promise.allSettled(installs.values());
  await install(nodes, 'node20@npm:node@20', 'node24@npm:node@24');
});
afterAll(async () => {
  await installsEnded;
  rmSync(scratch, { recursive: true, force: true });
});

function tsc(folder: string, ...args: string[]): Promise<string> {
  return run(folder, process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc'), ...args);
}

function nodeOf(version: number): string {
  return join(nodes, `node_modules/node${version}/bin/node`);
}

test('publint finds no fault in the tarball', async () => {
  expect(await run(ROOT, 'npx', '--no', '--', 'publint', '--strict', tarball)).toContain(
    'All good',
  );
});

test('the types resolve in every module mode', async () => {
  expect(await run(ROOT, 'npx', '--no', '--', 'attw', tarball)).toContain('No problems found');
});

test('no example is left out', () => {
  const files = readdirSync(join(ROOT, 'examples'), { recursive: true, encoding: 'utf8' });
  // A helper of the others, and one that the store suite runs.
  const others = ['rdd/data.ts', 'stores/s3-and-postgres.ts'];
  expect(files.filter((name) => name.endsWith('.ts')).sort()).toEqual(
    [...EXAMPLES.keys(), ...others].sort(),
  );
});

describe('functions', () => {
  const project = join(scratch, 'functions');

  function copyPrograms(name: string, type: 'module' | 'commonjs'): void {
    cpSync(PROGRAMS, join(project, name), { recursive: true });
    writeFileSync(join(project, name, 'package.json'), JSON.stringify({ type }));
  }

  beforeAll(async () => {
    const tools = ['tsx', 'vitest', '@vitest/coverage-v8', 'lodash'].map(asUsedHere);
    // Only ES modules; classes in both module forms; a native add-on; objects made of closures.
    const packages = ['d3-array@3', 'decimal.js@10', '@node-rs/crc32@1', 'zod@4'];
    await install(project, tarball, ...tools, ...packages);

    copyPrograms('esm', 'module');
    copyPrograms('cjs', 'commonjs');
    // With few of the libraries' types, which take far longer to read than these files to compile.
    const compile = [
      '--noCheck',
      '--noResolve',
      '--lib',
      'es5',
      '--sourceMap',
      '--target',
      'es2022',
      '--module',
      'node16',
    ];
    const sources = ['run-kinds.ts', 'kinds.ts', 'helpers.ts'];
    for (const name of ['esm', 'cjs']) {
      copyPrograms(`tsc-${name}`, name === 'esm' ? 'module' : 'commonjs');
      await tsc(project, ...compile, ...sources.map((file) => `tsc-${name}/${file}`));
    }
    const minify = [
      '--bundle',
      '--minify',
      '--sourcemap',
      '--platform=node',
      '--packages=external',
    ];
    await run(
      project,
      'node_modules/.bin/esbuild',
      'cjs/run-kinds.ts',
      ...minify,
      '--outfile=minified.cjs',
    );
  });

  describe.each([20, 24])('on Node %i', (version) => {
    const node = nodeOf(version);

    test('is the Node that runs', async () => {
      expect(await run(project, node, '--version')).toMatch(`v${version}.`);
    });

    test.each([
      ['as compiled ES modules', ['tsc-esm/run-kinds.js']],
      ['as compiled CommonJS', ['tsc-cjs/run-kinds.js']],
      ['bundled and minified', ['minified.cjs']],
      ['under tsx, as ES modules', [tsx, 'esm/run-kinds.ts']],
      ['under tsx, as CommonJS', [tsx, 'cjs/run-kinds.ts']],
    ])('travel %s', async (_name, args) => {
      const outcomes = Object.entries(JSON.parse(await run(project, node, ...args)));
      expect(outcomes.length).toBeGreaterThan(25);
      expect(outcomes.filter(([, outcome]) => outcome !== 'passed')).toEqual([]);
    });

    test('travel under vitest with coverage on', async () => {
      const coverage = ['--coverage', '--coverage.reporter=json-summary'];
      const output = await run(
        project,
        node,
        'node_modules/vitest/vitest.mjs',
        'run',
        '--dir',
        'esm',
        ...coverage,
      );
      expect(output).toMatch(/Tests +\d\d passed \(\d\d\)/);
      const { total } = JSON.parse(
        readFileSync(join(project, 'coverage/coverage-summary.json'), 'utf8'),
      );
      expect(total.lines.covered).toBeGreaterThan(0);
    });

    test('travel from the REPL', async () => {
      const lines = readFileSync(join(PROGRAMS, 'repl.txt'), 'utf8').trim().split('\n');
      const answers = [13, 'one', true, 6, 4, 5, 0x352441c2, 'b', '3', true, 6, [2, 10], true];
      expect(await typeIntoRepl(project, node, lines)).toContain(
        `answers: ${JSON.stringify(answers)}`,
      );
    });
  });
});

describe.each(Object.keys(SOURCES))('installed from %s', (name) => {
  const project = join(scratch, name);

  beforeAll(async () => {
    await installs.get(name);
    cpSync(join(ROOT, 'examples'), join(project, 'examples'), { recursive: true });
    mkdirSync(join(project, 'books'));
    writeFileSync(join(project, 'books/one.txt'), 'The kindling caught a spark\n'.repeat(12));
    writeFileSync(join(project, 'books/two.txt'), `${'Firesteel kindling\n'.repeat(11)}tinderbox`);
    for (const file of ['tour.mts', 'tour.cts'])
      cpSync(join(PROGRAMS, 'tour.ts'), join(project, file));
  });

  test('a program type-checks under strict, and runs from import and from require', async () => {
    await tsc(
      project,
      '--strict',
      '--target',
      'es2022',
      '--module',
      'node16',
      'tour.mts',
      'tour.cts',
    );
    const rows = [
      { word: 'kindling', n: 23 },
      { word: 'firesteel', n: 11 },
    ];
    for (const file of ['tour.mjs', 'tour.cjs']) {
      const output = await run(project, process.execPath, file);
      expect(output).toMatch(/\| *kindling *\| *23 *\|/);
      expect(output).toContain(JSON.stringify({ rows, arrowRows: 2 }));
    }
  });

  test('the command answers', async () => {
    const query = 'SELECT sum(id) AS total FROM range(5)';
    const output = await run(project, 'npx', '--no', 'firesteel', 'sql', '--format', 'json', query);
    expect(JSON.parse(output)).toEqual({ total: 10 });
  });

  describe.each([20, 24])('on Node %i', (version) => {
    const node = nodeOf(version);

    test.concurrent.for([...EXAMPLES])(
      'the example %s runs',
      async ([file, output], { expect }) => {
        expect(await run(project, node, tsx, `examples/${file}`)).toMatch(output);
      },
    );

    test('the first program prints what the manual says', async () => {
      const blocks = blocksOf('docs/getting-started.md');
      const block = (kind: string): string => blocks.find(({ info }) => info === kind)!.code;
      writeFileSync(join(project, 'sales.csv'), block('csv'));
      writeFileSync(join(project, 'job.ts'), block('ts'));
      const output = await run(project, node, 'node_modules/.bin/firesteel', 'run', 'job.ts');
      expect(output).toBe(block('text output'));
    });
  });
});
