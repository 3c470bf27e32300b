/** Lets source import a `.wat` file as the bytes of its module, in the bundle and in tests. */
import { readFileSync } from 'node:fs';
import loadWabt from 'wabt';

async function assemble(path: string): Promise<string> {
  const module = (await loadWabt()).parseWat(path, readFileSync(path, 'utf8'), { simd: true });
  module.validate();
  const bytes = Buffer.from(module.toBinary({}).buffer).toString('base64');
  return `export default Buffer.from('${bytes}', 'base64');`;
}

export const watForEsbuild = {
  name: 'wat',
  setup(build) {
    build.onLoad({ filter: /\.wat$/ }, async ({ path }) => ({ contents: await assemble(path) }));
  },
} satisfies NonNullable<import('tsup').Options['esbuildPlugins']>[number];

export const watForVite = {
  name: 'wat',
  load: (path: string) => (path.endsWith('.wat') ? assemble(path) : undefined),
};
