import { statSync } from 'node:fs';
import { join } from 'node:path';

export const PACKAGE_NAME = 'firesteel';

/** The command's own copy, so that a program needs no install and there is only one engine. */
export function packageEntry(extension: 'cjs' | 'mjs'): string {
  return join(__dirname, `index.${extension}`);
}

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** TypeScript lets `./a.ts` be named as `./a.js` or `./a`, and `./a/index.ts` as `./a`. */
export function findSource(path: string): string | undefined {
  const candidates = [
    path,
    path.replace(/\.([cm]?)js$/, '.$1ts'),
    ...['.ts', '.js', '/index.ts', '/index.js'].map((ending) => path + ending),
  ];
  return candidates.find(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
