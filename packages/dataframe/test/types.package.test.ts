/** The type tests again, against the declarations in the tarball. */
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { asUsedHere, install, temporaryFolder } from '../../api/test/support/installed';
import { testTypes, typeChecker } from './support/type-checks';

const scratch = temporaryFolder();
const folder = join(scratch, 'project');

beforeAll(async () => {
  const tools = [asUsedHere('typescript'), 'oldest@npm:typescript@~5.0.4', 'expect-type@1'];
  await install(folder, inject('tarball'), ...tools, '@types/node@20.11');
}, 900_000);
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function checkerOf(name) {
  return typeChecker(() => {
    const ts = createRequire(join(folder, 'index.js'))(name);
    const given = {
      strict: true,
      target: 'es2022',
      module: 'node16',
      types: ['node'],
      // The type tests take `expectTypeOf` from vitest, which takes it from here.
      paths: { vitest: ['./node_modules/expect-type/dist/index.d.ts'] },
      baseUrl: '.',
    };
    return { ts, options: ts.convertCompilerOptionsFromJson(given, folder).options, folder };
  });
}

const DECLARATIONS = 'node_modules/firesteel/dist/index.d.cts';

describe('the TypeScript that builds them', () => {
  const checker = checkerOf('typescript');
  testTypes(checker);

  test('finds no error in the declarations', () => {
    expect(checker.errorsIn(DECLARATIONS)).toEqual([]);
  });
});

// It loses some literals inside arrays and objects, so a few of its row types are open.
describe('TypeScript 5.0', () => {
  const { errorsIn } = checkerOf('oldest');

  test.each([DECLARATIONS, 'chain.ts', 'mixed-chain.ts'])('finds no error in %s', (name) => {
    expect(errorsIn(name)).toEqual([]);
  });
});
