import { existsSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SparkError } from '@firesteel/base';
import { importNow, type CompilableModule } from '../capture/es-modules';
import { addModule, loadedModule } from '../capture/exports-index';
import { localPath, noteFailedImport } from '../module-places';
import { Waiting, type Revival } from './revival';

type Importer = (name: string, options?: unknown) => Promise<unknown>;

/** Finds a value in this thread's own copy of a module. `ExportReference` explains the inputs. */
export function loadExport([named, ...path]: [string, ...string[]], revival: Revival): unknown {
  const module = localPath(named);
  const follow = (exports: unknown): unknown => followPath(named, exports, path);
  const fail = (cause: unknown): never => {
    throw cannotLoad(named, `${(cause as Error).message}`, cause);
  };
  const loaded = loadedModule(module);
  if (loaded) return follow(loaded);

  const isEsm = module.startsWith('file:');
  if (isEsm && revival.canWait) {
    const imported = importerFor('')(module) as Promise<object>;
    return new Waiting(imported.then((exports) => follow(addModule(module, exports)), fail));
  }
  let exports: unknown;
  try {
    exports = isEsm ? importNow(module) : requirerFor('')(module);
  } catch (error) {
    fail(error);
  }
  return follow(exports);
}

function followPath(module: string, exports: unknown, path: string[]): unknown {
  const value = path.reduce((parent, key) => Object(parent)[key], exports);
  if (value !== undefined) return value;
  throw cannotLoad(
    module,
    `A fresh copy has no \`${path.join('.')}\`. Changes that a program makes to a package do not travel: make them in the workers' set-up function.`,
  );
}

function cannotLoad(module: string, reason: string, cause?: unknown): SparkError {
  return new SparkError('CANNOT_LOAD_MODULE', `A task needs ${module}. ${reason}`, { cause });
}

/** Code that has no file, as in the REPL, finds modules from the working folder. */
export function anchorFile(file: string): string {
  const path = localPath(file);
  return isAbsolute(path) ? path : resolve('[task]');
}

export function requirerFor(file: string): NodeJS.Require {
  return createRequire(anchorFile(file));
}

/**
 * An `import()` that resolves as it would in `file`. Node has no public call for that without an
 * experimental flag, so this compiles a one-line module that claims to be there.
 */
export function importerFor(file: string): Importer {
  const module = new Module(anchorFile(file)) as CompilableModule;
  module._compile('module.exports = (name, options) => import(name, options);', module.id);
  const importer: Importer = module.exports;
  return (name, options) =>
    importer(localPath(String(name)), options).catch((error: unknown) => {
      noteFailedImport(error);
      throw error;
    });
}

/** Vite rewrites the name in an `import()` as a path from the project's root, or from `/@fs`. */
export function viteImporterFor(file: string): Importer {
  const importer = importerFor(file);
  return (name, options) => {
    const path = name.startsWith('/') && findAbove(file, name.replace(/^\/@fs/, ''));
    return importer(path ? pathToFileURL(path).href : name, options);
  };
}

function findAbove(start: string, path: string): string | undefined {
  const folder = dirname(start);
  if (folder === start) return undefined;
  return existsSync(join(folder, path)) ? join(folder, path) : findAbove(folder, path);
}
