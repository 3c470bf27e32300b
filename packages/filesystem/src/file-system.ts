export interface FileStatus {
  /** Absolute, in the form that `resolvePath` gives. */
  readonly path: string;
  readonly isDirectory: boolean;
  readonly size: number;
  /** Milliseconds since the epoch. */
  readonly modified: number;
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
  close(): Promise<void>;
}

/** A store of files. Listing, splitting, decompressing and committing are built on this alone. */
export interface FileSystem {
  /** `undefined` if nothing is there. */
  status(path: string): Promise<FileStatus | undefined>;
  /** The names in a folder, in no particular order. */
  list(folder: string): Promise<string[]>;
  open(path: string): Promise<ReadableFile>;
  /** Creates or empties a file, and makes the folders above it. */
  create(path: string): Promise<WritableFile>;
  /** Moves a file or folder, and makes the folders above its new place. */
  rename(from: string, to: string): Promise<void>;
  /** Removes a file, or a folder and all in it. It is no error if nothing is there. */
  remove(path: string): Promise<void>;
}
