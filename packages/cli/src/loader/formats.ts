/** Whether a file runs as an ES module or as CommonJS. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compileFunction } from 'node:vm';
import { compile, type ModuleFormat } from './compile';

const COMMONJS_NAMES = ['exports', 'require', 'module', '__filename', '__dirname'];

/**
 * As `tsc` would have it, a TypeScript program outside a `"type": "module"` package is CommonJS.
 * One that needs to be an ES module, for its top-level `await` or `import.meta`, is one all the same.
 */
export function entryFormat(file: string): ModuleFormat {
  return declaredFormat(file) ?? formatOfCode(compile(file, 'commonjs'));
}

/** A file that is reached by `import` keeps its own `import`s and `export`s, if it has any. */
export function importedFormat(file: string): ModuleFormat {
  return declaredFormat(file) ?? formatOfCode(compile(file, 'module'));
}

function declaredFormat(file: string): ModuleFormat | undefined {
  if (/\.c[jt]s$/.test(file)) return 'commonjs';
  return /\.m[jt]s$/.test(file) || isInModulePackage(dirname(file)) ? 'module' : undefined;
}

function isInModulePackage(folder: string): boolean {
  const manifest = join(folder, 'package.json');
  if (existsSync(manifest)) return /"type"\s*:\s*"module"/.test(readFileSync(manifest, 'utf8'));
  return dirname(folder) !== folder && isInModulePackage(dirname(folder));
}

/** Compiles the code, and runs none of it. */
function formatOfCode(code: string): ModuleFormat {
  // This would compile, as the call of a function named `await`.
  if (/^await\s*[([]/m.test(code)) return 'module';
  try {
    compileFunction(code.replace(/^#!/, '//'), COMMONJS_NAMES);
    return 'commonjs';
  } catch {
    return 'module';
  }
}
