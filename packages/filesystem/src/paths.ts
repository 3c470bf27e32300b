import { resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SparkError } from '@firesteel/base';
import type { FileSystem } from './file-system';
import { localFileSystem } from './local';
import { schemeOf } from './names';
import { remoteFileSystem, resolveRemotePath } from './remote/stores';

function fromFileUrl(text: string): string {
  // People write `file://${path}` with no escaping, so `?`, `#` and a stray `%` are part of the name.
  const escaped = text.replace(/[?#]|%(?![0-9a-f]{2})/gi, encodeURIComponent);
  try {
    return fileURLToPath(escaped);
  } catch (cause) {
    const reason = `'${text}' is not the URL of a local file. Write file:///absolute/path, or a plain path.`;
    throw new SparkError('INVALID_PATH', reason, { cause });
  }
}

/** A path, glob or URL as a user gave it, made absolute, with `/` between its parts. */
export function resolvePath(given: string | URL): string {
  const text = given instanceof URL ? given.href : given;
  if (typeof text !== 'string' || text === '') {
    const found = text === '' ? 'an empty string' : String(text);
    throw new SparkError(
      'INVALID_PATH',
      `Expected the path of a file or folder, but got ${found}.`,
    );
  }
  const isFileUrl = /^file:\//i.test(text);
  const scheme = isFileUrl ? undefined : schemeOf(text);
  if (scheme) return resolveRemotePath(scheme, text);
  return resolve(isFileUrl ? fromFileUrl(text) : text).replaceAll(sep, '/');
}

/** The store that holds a resolved path. */
export function fileSystemOf(path: string): FileSystem {
  const scheme = schemeOf(path);
  return scheme === undefined ? localFileSystem : remoteFileSystem(scheme, path);
}

/** A resolved path as Spark shows it to users: `file:/data/a.txt`. */
export function qualifiedPath(path: string): string {
  return schemeOf(path) ? path : `file:${path.startsWith('/') ? '' : '/'}${path}`;
}
