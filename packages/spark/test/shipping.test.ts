import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { packArchive, unpackArchive } from '../src/shipping/archive';
import { Selection } from '../src/shipping/selection';

const root = realpathSync(mkdtempSync(join(tmpdir(), 'firesteel-shipping-')));
const project = join(root, 'project');
const from = join(project, 'main.js');
afterAll(() => rmSync(root, { recursive: true, force: true }));

const needing = (name: string) => JSON.stringify({ dependencies: { [name]: '*' } });
for (const [file, text] of Object.entries({
  'node_modules/.store/node_modules/@scope/linked/package.json': needing('shared'),
  'node_modules/.store/node_modules/@scope/linked/index.js': `exports.version = require('shared');`,
  'node_modules/.store/node_modules/@scope/linked/index.d.ts': '',
  'node_modules/.store/node_modules/@scope/linked/.env': 'SECRET=1',
  'node_modules/.store/node_modules/shared/package.json': needing('@scope/linked'),
  'node_modules/.store/node_modules/shared/index.js': `module.exports = require('./data.json');`,
  'node_modules/.store/node_modules/shared/data.json': '2',
  'node_modules/shared/index.js': 'module.exports = 1;',
  'node_modules/@scope/unused/index.js': '',
  'key.pem': 'private',
  'credentials.json': '{}',
})) {
  mkdirSync(dirname(join(project, file)), { recursive: true });
  writeFileSync(join(project, file), text);
}
symlinkSync('../.store/node_modules/@scope/linked', join(project, 'node_modules/@scope/linked'));

test('a package goes once, with the versions that it depends on and nothing else', async () => {
  const selection = new Selection();
  expect(selection.addModule({ specifier: '@scope/linked/index.js', from })).toBe(true);
  const contents = selection.take()!;
  expect(contents.files.map(({ path }) => path.split('node_modules/').at(-1)).sort()).toEqual([
    '@scope/linked/index.js',
    '@scope/linked/package.json',
    'shared/data.json',
    'shared/index.js',
    'shared/package.json',
  ]);
  selection.addModule({ specifier: '@scope/linked', from });
  expect(selection.take()).toBeUndefined();

  const mirror = join(root, 'mirror');
  const archive = await packArchive(contents);
  unpackArchive(archive, mirror);
  unpackArchive(archive, mirror);
  const require = createRequire(join(mirror, from));
  expect(require('@scope/linked').version).toBe(2);
  expect(require.resolve('@scope/linked').startsWith(mirror)).toBe(true);
});

test.each(['./key.pem', './credentials.json', 'absent', 'node:fs', '', '@scope/..', '@scope'])(
  "an executor that asks for '%s' is sent nothing",
  (specifier) => {
    const selection = new Selection();
    expect(selection.addModule({ specifier, from })).toBe(false);
    expect(selection.take()).toBeUndefined();
  },
);
