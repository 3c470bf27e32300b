/** The type tests again, against the declarations in the tarball, with the oldest TypeScript that they are for. */
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { asUsedHere, install, pack, temporaryFolder } from '../../api/test/support/installed';
import { testTypes } from './support/type-checks';

const scratch = temporaryFolder();
const folder = join(scratch, 'project');

beforeAll(async () => {
  const tools = [asUsedHere('typescript'), 'oldest@npm:typescript@~5.0.4', 'expect-type@1'];
  await install(folder, await pack(scratch), ...tools, '@types/node@20.11');
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe.each(['typescript', 'oldest'])('%s', (name) => {
  const { errorsIn } = testTypes(() => {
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

  test('the declarations themselves have no error', () => {
    expect(errorsIn('node_modules/firesteel/dist/index.d.cts')).toEqual([]);
  });
});
