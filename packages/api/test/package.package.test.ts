import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  asUsedHere,
  install,
  pack,
  PROGRAMS,
  ROOT,
  run,
  temporaryFolder,
  typeIntoRepl,
} from './support/installed';

// One file, because packing rebuilds `dist`: two that packed at once would spoil each other's.
const scratch = temporaryFolder();
let tarball: string;

beforeAll(async () => {
  tarball = await pack(scratch);
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function tsc(folder: string, ...args: string[]): Promise<string> {
  return run(folder, process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc'), ...args);
}

describe('functions', () => {
  const project = join(scratch, 'functions');
  const tsx = 'node_modules/tsx/dist/cli.mjs';

  function copyPrograms(name: string, type: 'module' | 'commonjs'): void {
    cpSync(PROGRAMS, join(project, name), { recursive: true });
    writeFileSync(join(project, name, 'package.json'), JSON.stringify({ type }));
  }

  beforeAll(async () => {
    const tools = ['tsx', 'vitest', '@vitest/coverage-v8', 'lodash'].map(asUsedHere);
    // Only ES modules; classes in both module forms; a native add-on; objects made of closures.
    const packages = ['d3-array@3', 'decimal.js@10', '@node-rs/crc32@1', 'zod@4'];
    await install(
      project,
      tarball,
      ...tools,
      ...packages,
      'node20@npm:node@20',
      'node24@npm:node@24',
    );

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
    const node = join(project, `node_modules/node${version}/bin/node`);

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

describe.each([
  ['the tarball', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(ROOT).href}`],
])('installed from %s', (name, source) => {
  const project = join(scratch, name);

  beforeAll(async () => {
    await install(project, source(), asUsedHere('@types/node'));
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
});
