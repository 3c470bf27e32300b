import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import { watForVite } from './wat.config.ts';

function project(
  name: string,
  include: string[],
  more: TestProjectInlineConfiguration['test'] = {},
) {
  return {
    plugins: [watForVite],
    test: {
      name,
      include,
      exclude: [],
      testTimeout: 120_000,
      hookTimeout: 300_000,
      setupFiles: ['packages/api/test/support/seed.ts'],
      // Tests that import 'firesteel' get the built package, loaded by Node as a user's would be.
      server: { deps: { external: [/\/dist\/index\.[cm]js$/] } },
      ...more,
    },
  } satisfies TestProjectInlineConfiguration;
}

const needsInstall = 'packages/*/test/**/*.package.test.ts';
const needsData = 'packages/*/test/**/*.data.test.ts';
const needsStore = 'packages/*/test/**/*.store.test.ts';
const needsCluster = 'packages/*/test/**/*.cluster.test.ts';
const needsTools = 'packages/*/test/**/*.tools.test.ts';
const needMore = [needsInstall, needsData, needsStore, needsCluster, needsTools];

export default defineConfig({
  test: {
    projects: [
      project('unit', ['packages/*/test/**/*.test.ts'], { exclude: needMore }),
      project('package', [needsInstall], {
        globalSetup: 'packages/api/test/support/pack.ts',
        maxConcurrency: 2,
      }),
      project('data', [needsData]),
      project('store', [needsStore]),
      project('cluster', [needsCluster]),
      project('tools', [needsTools]),
    ],
  },
});
