/** Which file to open. Plain data, so that tasks can be handed it. */
export interface FileRef {
  /** Absolute, in the form that `resolvePath` gives. */
  readonly path: string;
  /**
   * What a remote store said of the file when it was listed. Given this, a read fails if the file
   * has changed since. It may hold a secret, so it is never shown.
   */
  readonly version?: string;
}

export interface FileStatus extends FileRef {
  readonly isDirectory: boolean;
  readonly size: number;
  /** Milliseconds since the epoch. */
  readonly modified: number;
  /** On a local disk. It tells apart files that took each other's place within one tick of the clock. */
  readonly inode?: number;
}

export interface ReadableFile {
  readonly size: number;
  /**
   * The bytes of a range, in a buffer of their own or at the start of `target`. Fewer than `length`
   * only at the file's end.
   */
  read(offset: number, length: number, target?: Uint8Array): Promise<Buffer>;
  close(): Promise<void>;
}

export interface WritableFile {
  /** Appends. The bytes may be reused once the promise has settled. */
  write(data: Uint8Array | string): Promise<void>;
}

/** A file that is being written, and that no reader sees until it is published. */
export interface Draft {
  write(data: Uint8Array): Promise<void>;
  /** Ends the file. The result is whatever else the store needs to publish it. */
  finish(): Promise<string | undefined>;
  /** Lets go of an unfinished file. It never fails. */
  abandon(): Promise<void>;
}

export interface FinishedDraft {
  readonly stagedPath: string;
  readonly receipt?: string;
}

export interface NameFilter {
  readonly prefix?: string;
  accepts?(name: string): boolean;
}

/** What only a store with real folders can do. */
export interface Folders {
  /** In one step. It replaces a file or an empty folder, and makes the folders above `to`. */
  rename(from: string, to: string): Promise<void>;
  /** False for a mount point, and where the folder above cannot be written to. */
  isMovable(folder: string): Promise<boolean>;
  /** With links followed. The path need not exist. */
  realPath(path: string): Promise<string>;
  /** Whether it was empty, and so is gone. */
  removeIfEmpty(folder: string): Promise<boolean>;
}

/** A store of files. Listing, splitting, decompressing and committing are built on this alone. */
export interface FileSystem {
  /** `undefined` if nothing is there. */
  status(path: string): Promise<FileStatus | undefined>;
  /** What is in a folder, in no particular order. Nothing, if there is no such folder. */
  list(folder: string, filter?: NameFilter): Promise<FileStatus[]>;
  open(path: string, version?: string): Promise<ReadableFile>;

  /** Creates or replaces a small file in one step, and makes the folders above it. */
  put(path: string, content: string): Promise<void>;
  makeFolder(path: string): Promise<void>;
  /** Removes a file, or a folder and all in it. It is no error if nothing is there. */
  remove(path: string): Promise<void>;
  /** Removes files, of which some may be gone already. */
  removeFiles(paths: readonly string[]): Promise<void>;

  /** Begins a file that is meant for `destination`. `stagedPath` is in a staging folder. */
  draft(stagedPath: string, destination: string): Promise<Draft>;
  /** Has the whole file appear at `destination` in one step. */
  publish(draft: FinishedDraft, destination: string): Promise<void>;
  /** Removes a staging folder, with every draft in it that has not been published. */
  discard(staging: string): Promise<void>;

  readonly folders?: Folders;
}

export function passes({ prefix = '', accepts }: NameFilter, name: string): boolean {
  return name.startsWith(prefix) && (accepts?.(name) ?? true);
}
