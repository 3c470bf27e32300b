/** Node's hooks for `import`. */
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { compile, isTypeScript } from './compile';
import { importedFormat } from './formats';
import { findSource, isRelative, PACKAGE_NAME, packageEntry } from './specifiers';

export const resolve: ResolveHook = (specifier, context, next) => {
  if (specifier === PACKAGE_NAME) return next(pathToFileURL(packageEntry('mjs')).href, context);
  if (!isRelative(specifier) || !context.parentURL?.startsWith('file:')) {
    return next(specifier, context);
  }
  const url = new URL(specifier, context.parentURL);
  const found = findSource(fileURLToPath(url));
  return next(found ? pathToFileURL(found).href + url.search + url.hash : specifier, context);
};

export const load: LoadHook = (url, context, next) => {
  const file = url.startsWith('file:') ? fileURLToPath(url) : '';
  const isOwnScript = /\.m?js$/.test(file) && !url.includes('/node_modules/');
  if (!isTypeScript(file) && !isOwnScript) return next(url, context);
  const format = importedFormat(file);
  // Given no source, Node passes the file on to `require`.
  if (format === 'commonjs') return { format, shortCircuit: true };
  const source = compile(file, format);
  return { format, source: file === entryFile ? asMain(source) : source, shortCircuit: true };
};

let entryFile: string | undefined;

export function initialize(entry: string | undefined): void {
  entryFile = entry;
}

/** To Node the main module is the command, so the program has to be told that it is. */
function asMain(source: string): string {
  if (!source.includes('import.meta.main')) return source;
  return source.replace(/^(#!.*\r?\n)?/, '$&import.meta.main = true; ');
}
