import { readFileSync, statSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname } from 'node:path';
import vm from 'node:vm';
import { replaceFile } from '../shipping/archive';

/** The cache holds only functions that have run, so now and then a task adds those that it used. */
const REFRESH_AFTER_MS = 5000;

export interface Loaded {
  readonly exports: unknown;
  /** Call it once the module has done its work. */
  saveCache(): void;
}

/** Loads a CommonJS file, with the code that earlier processes compiled for it. */
export function loadWithCodeCache(filename: string): Loaded {
  const require = createRequire(filename);
  const importModuleDynamically = vm.constants?.USE_MAIN_CONTEXT_DEFAULT_LOADER;
  // Before Node 20.12, a script that is compiled by hand cannot use `import()`.
  if (!importModuleDynamically) return { exports: require(filename), saveCache() {} };

  const cacheFile = `${filename}.cache`;
  const savedAt = statSync(cacheFile, { throwIfNoEntry: false })?.mtimeMs;
  const script = new vm.Script(Module.wrap(readFileSync(filename, 'utf8')), {
    filename,
    cachedData: savedAt === undefined ? undefined : readFileSync(cacheFile),
    importModuleDynamically,
  });
  const module = Object.assign(new Module(filename), { filename, loaded: true });
  require.cache[filename] = module;
  script.runInThisContext()(module.exports, require, module, filename, dirname(filename));
  return {
    exports: module.exports,
    saveCache() {
      if (savedAt !== undefined && Date.now() - savedAt < REFRESH_AFTER_MS) return;
      replaceFile(cacheFile, script.createCachedData());
    },
  };
}
