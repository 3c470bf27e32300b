import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type * as Sucrase from 'sucrase';

export type ModuleFormat = 'module' | 'commonjs';

export const TYPESCRIPT_EXTENSIONS = ['.ts', '.mts', '.cts'];

export function isTypeScript(file: string): boolean {
  return TYPESCRIPT_EXTENSIONS.some((extension) => file.endsWith(extension));
}

/** A file's text as JavaScript. Types are dropped unchecked, and every line keeps its number. */
export function compile(file: string, format: ModuleFormat): string {
  const source = readFileSync(file, 'utf8').replace(/^\ufeff/, '');
  if (!isTypeScript(file)) return source;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  const { transform }: typeof Sucrase = require('sucrase');
  try {
    const { code, sourceMap } = transform(source, {
      transforms: format === 'module' ? ['typescript'] : ['typescript', 'imports'],
      disableESTransforms: true,
      preserveDynamicImport: true,
      injectCreateRequireForImportRequire: true,
      filePath: pathToFileURL(file).href,
      sourceMapOptions: { compiledFilename: file },
    });
    const map = Buffer.from(JSON.stringify(sourceMap)).toString('base64');
    return `${code}\n//# sourceMappingURL=data:application/json;base64,${map}`;
  } catch (error) {
    throw syntaxError(error as Error, file);
  }
}

/** The compiler's error, with the place in the user's file as its stack. */
function syntaxError(
  error: Error & { loc?: { line: number; column: number } },
  file: string,
): Error {
  if (!error.loc) return error;
  const message = error.message.replace(/^Error transforming \S+: | \(\d+:\d+\)$/g, '');
  const stack = `SyntaxError: ${message}\n    at ${file}:${error.loc.line}:${error.loc.column}`;
  return Object.assign(new SyntaxError(message), { stack });
}
