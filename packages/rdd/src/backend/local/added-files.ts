import { cpSync, existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { BlockStore } from '../../storage/store';

/** The copies of the files given to `addFile`. Any that vanish from scratch space are made again. */
export class AddedFiles {
  /** The path of each original, by its name. */
  private readonly originals = new Map<string, string>();

  constructor(private readonly store: BlockStore) {}

  get isEmpty(): boolean {
    return this.originals.size === 0;
  }

  add(path: string): void {
    this.copy(path, this.store.folder('files'));
    this.originals.set(basename(path), path);
  }

  /** The folder that holds the copies. */
  directory(): string {
    const directory = this.store.folder('files');
    for (const [name, path] of this.originals) {
      if (!existsSync(join(directory, name)) && existsSync(path)) this.copy(path, directory);
    }
    return directory;
  }

  private copy(path: string, directory: string): void {
    cpSync(path, join(directory, basename(path)), { recursive: true, dereference: true });
  }
}
