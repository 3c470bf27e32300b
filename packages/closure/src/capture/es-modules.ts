import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { fileURLToPath } from 'node:url';
import { addModule, loadedModule } from './exports-index';
import { Restart } from './restart';
import { knownScripts, packageFolder, type Script } from './scripts';

export type Importer = (name: string, options?: unknown) => Promise<object>;

type CompilableModule = Module & {
  _compile(code: string, file: string, format?: 'module'): void;
};

/** Modules that have failed to load, and so have no exports that a function could be using. */
const broken = new Set<string>();

/**
 * Node keeps no list of ES modules' exports. So at the first function from a package of them, all
 * its loaded modules are imported again, which runs nothing, and the capture starts over.
 *
 * If that needs waiting and the caller cannot, the package's functions travel as their text.
 */
export function requireIndexed({ url, file, isModule }: Script, canWait: boolean): void {
  const folder = packageFolder(file);
  if (!isModule || !folder || isSettled(url)) return;
  const urls = knownScripts()
    .filter((other) => other.isModule && packageFolder(other.file) === folder)
    .map((other) => other.url)
    .filter((other) => !isSettled(other));
  const remaining = urls.filter((other) => !tryImportNow(other));
  if (canWait && remaining.length > 0) throw new Restart(importInOrder(remaining));
  if (isSettled(url)) throw new Restart();
}

/**
 * Gives the same module as `import` does, from Node 20.19 on and unless it has a top-level `await`.
 * A plain `require` would pass through the hooks of tools such as tsx, which make a second copy.
 */
export function importNow(url: string): object {
  if (!Reflect.get(process.features, 'require_module') || /[?#]/.test(url)) {
    throw new Error(
      'This version of Node cannot load it without waiting. Use Node 20.19 or later.',
    );
  }
  const file = fileURLToPath(url);
  const module = new Module(file) as CompilableModule;
  module.filename = file;
  module._compile(readFileSync(file, 'utf8'), file, 'module');
  return addModule(url, module.exports);
}

/**
 * An `import()` that resolves as it would in `file`. Node has no public call for that without an
 * experimental flag, so this compiles a one-line module that claims to be there.
 */
export function importerAt(file: string): Importer {
  const module = new Module(file) as CompilableModule;
  module._compile('module.exports = (name, options) => import(name, options);', module.id);
  return module.exports;
}

function isSettled(url: string): boolean {
  return loadedModule(url) !== undefined || broken.has(url);
}

function tryImportNow(url: string): boolean {
  try {
    importNow(url);
    return true;
  } catch {
    return false;
  }
}

async function importInOrder(urls: string[]): Promise<void> {
  for (const url of urls) {
    try {
      addModule(url, await importerAt(process.execPath)(url));
    } catch {
      broken.add(url);
    }
  }
}
