/** The parts of a resolved path. */
import { randomUUID } from 'node:crypto';

/** Two letters at least, so that a Windows drive is not taken for a scheme. */
const SCHEME = /^([a-z][a-z0-9+.-]+):\/\//i;

/** `undefined` for a local path. */
export function schemeOf(path: string): string | undefined {
  return SCHEME.exec(path)?.[1].toLowerCase();
}

/** The bucket or host of a remote path, and the rest of it with no `/` in front. */
export function remoteParts(path: string): { authority: string; key: string } {
  const [authority, ...parts] = path.replace(SCHEME, '').split('/');
  return { authority, key: parts.join('/') };
}

export function childPath(folder: string, name: string): string {
  return folder.endsWith('/') ? folder + name : `${folder}/${name}`;
}

/** A root is its own parent. */
export function parentPath(path: string): string {
  if (SCHEME.test(path) && remoteParts(path).key === '') return path;
  return path.slice(0, path.lastIndexOf('/')) || '/';
}

export function fileName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** What follows `folder/` in a path under it. */
export function nameUnder(folder: string, path: string): string {
  return path.slice(childPath(folder, '').length);
}

/** Whether a name leads to a place under a folder, and not out of it. */
export function staysInside(name: string): boolean {
  return name.split(/[/\\]/).every((part) => part !== '' && part !== '.' && part !== '..');
}

/** Markers and work in progress. `_key=value` is a partition's folder, and so not hidden. */
export function isHidden(name: string): boolean {
  return name.startsWith('.') || (name.startsWith('_') && !name.includes('='));
}

/** Where a small file is written before it is renamed to `path`. */
export function temporarySibling(path: string): string {
  return childPath(parentPath(path), `.${randomUUID()}.tmp`);
}

export function isTemporary(name: string): boolean {
  return /^\.[-0-9a-f]{36}\.tmp$/.test(name);
}
