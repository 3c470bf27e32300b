import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { defineConfig, type Options } from 'tsup';
import { watForEsbuild } from './wat.config';

/**
 * The engine is one CommonJS bundle. Every way in (`import`, `require`, a worker, the command) is a
 * few lines on top of it, so that a thread never holds two copies of a class.
 */
function writeEntryPoints(): void {
  const { loadApi } = createRequire(import.meta.url)(`${process.cwd()}/dist/engine.cjs`);
  const names = Object.keys(loadApi()).join(', ');
  const files = {
    // In two statements, or `import` takes this for a re-export and scans the whole bundle for names.
    'index.cjs': `const { loadApi } = require('./engine.cjs');\nmodule.exports = loadApi();`,
    'index.mjs': [
      `import { createRequire } from 'node:module';`,
      `import api from './index.cjs';`,
      `createRequire(import.meta.url)('./engine.cjs').noteImport();`,
      `export const { ${names} } = api;`,
    ].join('\n'),
    'index.d.mts': `export * from './index.cjs';`,
    'worker.cjs': `require('./engine.cjs').runWorker();`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(`dist/${name}`, `${text}\n`);
}

/** The licences of the libraries that are in the bundles, which have to travel with them. */
function writeLicences(bundle: string): void {
  const source = readFileSync(`dist/${bundle}.cjs`, 'utf8');
  const folders = new Set(source.match(/(?<=^\/\/ )(node_modules\/(@[^/]+\/)?[^/]+\/)+/gm));
  const notices = [...folders].sort().map((folder) => {
    const files = readdirSync(folder).filter((name) => /^(licen[cs]e|notice)/i.test(name));
    const texts = files.map((name) => readFileSync(folder + name, 'utf8'));
    const { name, license } = JSON.parse(readFileSync(`${folder}package.json`, 'utf8'));
    return [`===== ${name} (${license}) =====`, ...texts].join('\n\n');
  });
  writeFileSync(`dist/${bundle}.LICENSES.txt`, notices.join('\n'));
}

/** The command loads the engine's bundle, as a user's program does, and holds no copy of it. */
const useBuiltEngine: NonNullable<Options['esbuildPlugins']>[number] = {
  name: 'use-built-engine',
  setup(build) {
    build.onResolve({ filter: /^@firesteel\/api$/ }, () => ({
      path: './index.cjs',
      external: true,
    }));
  },
};

/** The loader of TypeScript holds a compiler, which `firesteel sql` should not have to read. */
const useBuiltLoader: typeof useBuiltEngine = {
  name: 'use-built-loader',
  setup(build) {
    build.onResolve({ filter: /^\.\.\/loader$/ }, () => ({
      path: './cli-loader.cjs',
      external: true,
    }));
  },
};

const shared: Options = {
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  removeNodeProtocol: false,
  noExternal: [/^@firesteel\//],
};

rmSync('dist', { recursive: true, force: true });

export default defineConfig((flags) => [
  {
    ...shared,
    entry: { engine: 'packages/api/src/engine.ts' },
    esbuildPlugins: [watForEsbuild],
    dts: flags.dts === false ? false : { entry: { index: 'packages/api/src/index.ts' } },
    async onSuccess() {
      writeEntryPoints();
      writeLicences('engine');
    },
  },
  {
    ...shared,
    entry: { cli: 'packages/cli/src/index.ts' },
    banner: { js: '#!/usr/bin/env node' },
    esbuildPlugins: [useBuiltEngine, useBuiltLoader],
    onSuccess: async () => writeLicences('cli'),
  },
  {
    ...shared,
    entry: { 'cli-loader': 'packages/cli/src/loader/index.ts' },
    onSuccess: async () => writeLicences('cli-loader'),
  },
  { ...shared, entry: { 'spark-task': 'packages/spark/src/executor/launch.ts' } },
]);
