import { deserializeRecords, serializeRecords } from '@firesteel/closure';
import type { SpillFile } from '../storage/spill-file';
import type { TaskContext } from '../task/context';
import { sizeOf } from './size-of';
import type { MemoryClaim } from './task-memory';

const BUNDLE_BYTES = 2 ** 18;

/**
 * Items that have arrived before they are wanted, because a user's function reads its partition
 * without waiting. Those past the allowance go to disk.
 */
export class Backlog<T> {
  /** Bundles of items, or their places in the file. */
  private readonly bundles: (T[] | number)[] = [];
  private readonly claim: MemoryClaim;
  private file?: SpillFile;
  private open: T[] = [];
  private openBytes = 0;
  private heldBytes = 0;

  constructor(private readonly context: TaskContext) {
    this.claim = context.memory.claim();
  }

  add(item: T): void {
    this.open.push(item);
    this.openBytes += sizeOf(item);
    if (this.openBytes < BUNDLE_BYTES) return;
    // Half, since the operators that read these items need room too.
    const fits = this.heldBytes + this.openBytes <= this.claim.allowance / 2;
    const place = fits ? undefined : this.spill(this.open);
    if (place === undefined) this.claim.hold((this.heldBytes += this.openBytes));
    this.bundles.push(place ?? this.open);
    [this.open, this.openBytes] = [[], 0];
  }

  *drain(): Generator<T> {
    const { bundles } = this;
    bundles.push(this.open);
    bundles.reverse();
    for (let bundle = bundles.pop(); bundle !== undefined; bundle = bundles.pop()) {
      yield* typeof bundle === 'number' ? deserializeRecords<T>(this.file!.readAt(bundle)) : bundle;
    }
    this.claim.hold(0);
    this.file?.remove();
  }

  private spill(items: T[]): number | undefined {
    let block: Uint8Array;
    try {
      block = serializeRecords(items);
    } catch {
      // Between narrow steps a record may be anything, such as a function. It stays in memory.
      return undefined;
    }
    return (this.file ??= this.context.spillFile()).append(block);
  }
}
