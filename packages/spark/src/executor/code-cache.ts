import { readFileSync, statSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';
import { replaceFile } from '../shipping/archive';

/** The cache holds only functions that have run, so now and then a task adds those that it used. */
const REFRESH_AFTER_MS = 5000;

export interface Loaded {
  readonly exports: unknown;
  /** Call it once the module has done its work. */
  saveCache(): void;
}

/**
 * Node fails an `import()` in code that came from a cache, so one of a fixed name becomes a call of
 * `IMPORT`. A computed name must go through closure's `importerAt`, and a test holds the engine to that.
 */
function wrap(source: string): string {
  const body = source.replaceAll(' import("', ' IMPORT("');
  return `(function (exports, require, module, __filename, __dirname, IMPORT) {${body}\n})`;
}

/** Loads a CommonJS file, with the code that earlier processes compiled for it. `load` does its imports. */
export function loadWithCodeCache(
  filename: string,
  load: (name: string) => Promise<unknown>,
): Loaded {
  const cacheFile = `${filename}.cache`;
  const savedAt = statSync(cacheFile, { throwIfNoEntry: false })?.mtimeMs;
  const script = new Script(wrap(readFileSync(filename, 'utf8')), {
    filename,
    cachedData: savedAt === undefined ? undefined : readFileSync(cacheFile),
  });

  const require = createRequire(filename);
  const module = Object.assign(new Module(filename), { filename, loaded: true });
  require.cache[filename] = module;
  script.runInThisContext()(module.exports, require, module, filename, dirname(filename), load);
  return {
    exports: module.exports,
    saveCache() {
      if (savedAt !== undefined && Date.now() - savedAt < REFRESH_AFTER_MS) return;
      replaceFile(cacheFile, script.createCachedData());
    },
  };
}
