import type { Batch, IntVector } from '@firesteel/columnar';
import { splitByHash } from '../operators/scatter';
import type { BatchFile } from './batch-file';
import type { Room } from './room';

const FAN_OUT = 16;

/** Splitting this often leaves only rows with equal hashes together. */
export const MAX_DEPTH = 8;

/** Rows on disk, split by their keys' hash into parts that are likelier to fit in memory. */
export class HashFiles {
  readonly files: readonly BatchFile[];

  /** Each `depth` splits in another way, so that a part that is still too large can be split again. */
  constructor(
    room: Room,
    private readonly depth: number,
  ) {
    this.files = Array.from({ length: FAN_OUT }, () => room.createFile());
  }

  /** The last column is the hash. Only the first `width` columns are kept. */
  add({ length, columns }: Batch, width: number): void {
    const hashes = (columns.at(-1) as IntVector).values;
    const kept = { length, columns: columns.slice(0, width) };
    for (const [part, piece] of splitByHash(kept, hashes, FAN_OUT, this.depth + 1)) {
      this.files[part].append(piece);
    }
  }
}
