import type { FileStatus } from '@firesteel/filesystem';

/** A file that has the same size and time of change is taken to be the same. */
export function versionOf(files: readonly FileStatus[]): string {
  return files
    .map(({ path, size, modified, version }) => `${size} ${modified} ${version} ${path}`)
    .join('\n');
}

/** A query's start time is among the settings, and makes no difference to what files hold. */
function keyPart(name: string, value: unknown): unknown {
  if (value instanceof Map) return [...value];
  return name === 'now' ? undefined : value;
}

/** Keeps what was last learned from some files, so that later queries need not read them for it. */
export class FileMemo<T> {
  private readonly values = new Map<string, T>();

  constructor(private readonly capacity: number) {}

  /** `settings` holds whatever else the value depends on. */
  async get(
    files: readonly FileStatus[],
    settings: unknown,
    compute: () => Promise<T>,
  ): Promise<T> {
    const key = JSON.stringify([versionOf(files), settings], keyPart);
    const value = this.values.get(key) ?? (await compute());
    this.values.delete(key);
    this.values.set(key, value);
    if (this.values.size > this.capacity) this.values.delete(this.values.keys().next().value!);
    return value;
  }
}
