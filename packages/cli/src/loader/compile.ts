import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type * as Sucrase from 'sucrase';

export type ModuleFormat = 'module' | 'commonjs';

export const TYPESCRIPT_EXTENSIONS = ['.ts', '.mts', '.cts'];

/** A namespace at a file's top level, and its body: the rest of the line, or all up to a bare `}`. */
const NAMESPACE = /^(?:export )?namespace [\w$.]+\s*\{(.*\}(?=\s*$)|[^]*?^\})/gm;
const DECLARES_VALUE = /^\s*(export )?(async )?(const|let|var|function\*?|class|enum) /m;

export function isTypeScript(file: string): boolean {
  return TYPESCRIPT_EXTENSIONS.some((extension) => file.endsWith(extension));
}

/** A file's text as JavaScript. Types are dropped unchecked, and every line keeps its number. */
export function compile(file: string, format: ModuleFormat): string {
  const source = readFileSync(file, 'utf8').replace(/^\ufeff/, '');
  if (!isTypeScript(file)) return source;
  refuseValueNamespaces(source, file);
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
    const { message, loc } = error as Error & { loc?: { line: number; column: number } };
    if (!loc) throw error;
    const reason = message.replace(/^Error transforming \S+: | \(\d+:\d+\)$/g, '');
    throw syntaxError(reason, `${file}:${loc.line}:${loc.column}`);
  }
}

/** The compiler would drop such a namespace without a word. */
function refuseValueNamespaces(source: string, file: string): void {
  const found = [...source.matchAll(NAMESPACE)].find(([, body]) => DECLARES_VALUE.test(body));
  if (!found) return;
  const line = source.slice(0, found.index).split('\n').length;
  const reason = 'A namespace that holds values is not supported. Make it a module or an object.';
  throw syntaxError(reason, `${file}:${line}:1`);
}

/** Its stack is the place in the user's file. */
function syntaxError(message: string, place: string): SyntaxError {
  const stack = `SyntaxError: ${message}\n    at ${place}`;
  return Object.assign(new SyntaxError(message), { stack });
}
