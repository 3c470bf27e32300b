import { readdir } from 'node:fs/promises';
import type { Completions } from './line-reader';

/** Completes the last part of a local path that is being typed within quotes. */
export async function completePath(path: string, quote: string): Promise<Completions> {
  const folder = path.slice(0, path.lastIndexOf('/') + 1);
  const typed = path.slice(folder.length);
  const entries = await readdir(folder || '.', { withFileTypes: true });
  const candidates = entries
    .filter(({ name }) => name.startsWith(typed) && (typed !== '' || !name.startsWith('.')))
    .filter(({ name }) => !name.includes(quote) && !name.includes('\\'))
    .map((entry) => entry.name + (entry.isDirectory() ? '/' : quote));
  return [candidates, typed];
}
