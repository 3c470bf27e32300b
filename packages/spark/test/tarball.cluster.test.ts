import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { asUsedHere, install, ROOT, run } from '../../api/test/support/installed';
import { MASTER, traceFolders } from './support/cluster';

const folder = traceFolders()();
const project = join(folder, 'my project');
const node = join(folder, 'node-that-cannot-see-the-project');
/** Without mount namespaces, the test can show only that tasks load nothing from the project. */
const canHide = spawnSync('unshare', ['-rm', 'true']).status === 0;

/** Packs the build that is under test, without building it again. */
async function packBuilt() {
  const source = join(folder, 'source');
  cpSync(join(ROOT, 'dist'), join(source, 'dist'), { recursive: true });
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  writeFileSync(join(source, 'package.json'), JSON.stringify(manifest));
  return join(source, (await run(source, 'npm', 'pack', '--silent')).trim());
}

function writePackage(nodeModules: string, name: string, files: Record<string, string>) {
  mkdirSync(join(nodeModules, name), { recursive: true });
  for (const [file, text] of Object.entries({ 'package.json': `{"name":"${name}"}`, ...files })) {
    writeFileSync(join(nodeModules, name, file), text);
  }
}

beforeAll(async () => {
  const packages = ['@grpc/grpc-js', 'lodash', 'string-width'].map(asUsedHere);
  await install(project, await packBuilt(), ...packages);
  cpSync(new URL('programs', import.meta.url), project, { recursive: true });
  const hide = `unshare -rm sh -c 'mount -t tmpfs none "$0" && exec "$@"' '${project}'`;
  const script = `#!/bin/sh\nexec ${canHide ? hide : ''} '${process.execPath}' "$@"\n`;
  writeFileSync(node, script, { mode: 0o755 });
});

const runProgram = async (name: string, ...args: string[]) =>
  JSON.parse(await run(project, process.execPath, name, MASTER, node, ...args));

test('packages and local modules reach executors that cannot see the project', async () => {
  expect(await runProgram('job.mjs', join(folder, 'output'))).toEqual({
    labels: ['fooBar:7', '古池:4'],
    seesProject: !canHide,
    loadedFromProject: [],
    total: 45,
    hiddenInput: canHide
      ? expect.stringMatching(/FILE_NOT_EXIST.*package.json.*all of them see/s)
      : 'read',
    hiddenOutput: canHide
      ? expect.stringMatching(/TASK_WRITE_FAILED.*all of them see/s)
      : 'written',
  });
});

test('an add-on that does not load on executors is named, and their own copy can be used', async () => {
  const foreign = {
    'index.js': `exports.answer = () => require('./addon.node').answer;`,
    'addon.node': 'built for another system',
  };
  writePackage(join(project, 'node_modules'), 'native', foreign);
  expect(await runProgram('add-on.cjs')).toMatch(/PACKAGE_NOT_PORTABLE.*addon\.node.*nodeModules/s);

  const installed = join(folder, 'executor', 'node_modules');
  writePackage(installed, 'native', { 'index.js': 'exports.answer = () => 42;' });
  expect(await runProgram('add-on.cjs', installed)).toBe(42);
});
