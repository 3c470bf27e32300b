import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SparkError } from '@firesteel/base';

const roots = new Set<string>();

export function removeQuietly(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // A leftover scratch file is no reason to fail a job, or an exit.
  }
}

function removeAll(): void {
  roots.forEach(removeQuietly);
}

/** A folder that only this user can read, made on first use and removed at the latest on exit. */
export class Scratch {
  private root?: string;

  constructor(private readonly parent: string) {}

  /** The path of a folder inside, which exists after this call. */
  folder(name: string): string {
    try {
      const path = join((this.root ??= this.createRoot()), name);
      mkdirSync(path, { recursive: true });
      return path;
    } catch (cause) {
      const reason = `Cannot make scratch files in ${this.parent}: ${(cause as Error).message}. Set \`spark.local.dir\` to a writable folder.`;
      throw new SparkError('LOCAL_DIRECTORY_UNAVAILABLE', reason, { cause });
    }
  }

  remove(): void {
    if (this.root === undefined) return;
    removeQuietly(this.root);
    roots.delete(this.root);
    if (roots.size === 0) process.off('exit', removeAll);
  }

  private createRoot(): string {
    mkdirSync(this.parent, { recursive: true });
    const root = mkdtempSync(resolve(this.parent, 'firesteel-'));
    if (roots.size === 0) process.on('exit', removeAll);
    roots.add(root);
    return root;
  }
}
