/** Node 20 has no public hooks for `require`. These two members are what all such tools use. */
import Module from 'node:module';
import { dirname, resolve } from 'node:path';
import { compile, TYPESCRIPT_EXTENSIONS } from './compile';
import { findSource, isRelative, PACKAGE_NAME, packageEntry } from './specifiers';

interface CommonJsLoader {
  _extensions: Record<
    string,
    (module: { _compile(code: string, file: string): void }, file: string) => void
  >;
  _resolveFilename(specifier: string, parent: Module | undefined, ...rest: unknown[]): string;
}

export function hookRequire(): void {
  const loader = Module as unknown as CommonJsLoader;
  for (const extension of TYPESCRIPT_EXTENSIONS) {
    loader._extensions[extension] = (module, file) =>
      module._compile(compile(file, 'commonjs'), file);
  }
  const resolveFilename = loader._resolveFilename.bind(loader);
  loader._resolveFilename = (specifier, parent, ...rest) => {
    if (specifier === PACKAGE_NAME) return packageEntry('cjs');
    const isCompiledName =
      isRelative(specifier) && /\.[cm]?js$/.test(specifier) && parent?.filename;
    const source = isCompiledName && findSource(resolve(dirname(parent.filename), specifier));
    return resolveFilename(source || specifier, parent, ...rest);
  };
}
