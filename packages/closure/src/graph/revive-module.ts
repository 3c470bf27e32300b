import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SparkError } from '@firesteel/base';
import { importerAt, importNow, type Importer } from '../capture/es-modules';
import { addModule, loadedModule } from '../capture/exports-index';
import { localPath, noteFailedImport } from '../module-places';
import { Waiting, type Revival } from './revival';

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
    const imported = importerFor('')(module);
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

/** An `import()` that resolves as it would in the driver's `file`. */
export function importerFor(file: string): Importer {
  const importer = importerAt(anchorFile(file));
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
