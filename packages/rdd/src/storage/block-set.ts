import { existsSync } from 'node:fs';
import type { BlockSet } from '../backend/backend';
import { checksumOf } from './block-file';
import type { StoredBlock, WrittenBlocks } from './messages';
import { removeQuietly } from './scratch';

/** What one writer's blocks take up. It refers to no block, so it can outlive them. */
export interface Footprint {
  readonly sharedBytes: number;
  readonly fileBytes: number;
  readonly path: string;
}

export interface WriterRange {
  readonly start: number;
  readonly end: number;
}

/** Keeps the totals. */
export interface Ledger {
  add(footprint: Footprint): void;
  remove(footprint: Footprint): void;
}

export function totalLength(blocks: readonly StoredBlock[]): number {
  return blocks.reduce((sum, { length }) => sum + length, 0);
}

function footprintOf(written: WrittenBlocks, path: string): Footprint {
  let [sharedBytes, fileBytes] = [0, 0];
  for (const blocks of written.values()) {
    for (const block of blocks) {
      if (block instanceof Uint8Array) sharedBytes += block.length;
      else fileBytes += block.length;
    }
  }
  return { sharedBytes, fileBytes, path };
}

/** The memory and files of a set's writers, which are given back even if the set is just dropped. */
class Holdings {
  readonly byWriter = new Map<number, Footprint>();

  constructor(private readonly ledger: Ledger) {}

  add(writer: number, footprint: Footprint): void {
    this.byWriter.set(writer, footprint);
    this.ledger.add(footprint);
  }

  release(writer: number): void {
    const footprint = this.byWriter.get(writer);
    if (!footprint) return;
    this.byWriter.delete(writer);
    if (footprint.fileBytes > 0) removeQuietly(footprint.path);
    this.ledger.remove(footprint);
  }

  releaseAll(): void {
    for (const writer of this.byWriter.keys()) this.release(writer);
  }
}

const abandoned = new FinalizationRegistry((holdings: Holdings) => holdings.releaseAll());

/** Differs, all but surely, if any block does. */
function fingerprintOf(written: WrittenBlocks): string {
  const sumOf = (block: StoredBlock): number =>
    block instanceof Uint8Array ? checksumOf(block) : block.checksum;
  const partitions = [...written].sort(([a], [b]) => a - b);
  return partitions.map(([partition, blocks]) => `${partition}:${blocks.map(sumOf)}`).join(' ');
}

export class LocalBlockSet implements BlockSet {
  /** Goes up when a writer that was lost comes back with other bytes. */
  revision = 0;
  /** Writes the blocks again, for a set that has no lineage but whose bytes the driver has kept. */
  restore?: () => void;
  /** By writer, with holes for those that are lost or still to come. */
  private written: (WrittenBlocks | undefined)[] | undefined = [];
  /** By writer, for those that were lost and have not written again. */
  private readonly lostFingerprints = new Map<number, string>();
  private readonly holdings: Holdings;

  constructor(
    ledger: Ledger,
    readonly mayShare: boolean,
  ) {
    this.holdings = new Holdings(ledger);
    abandoned.register(this, this.holdings);
  }

  has(writer: number): boolean {
    return this.written?.[writer] !== undefined;
  }

  bytesOf(partition: number): number {
    return totalLength(this.read(partition)!);
  }

  get byteLength(): number {
    const footprints = [...this.holdings.byWriter.values()];
    return footprints.reduce((sum, { sharedBytes, fileBytes }) => sum + sharedBytes + fileBytes, 0);
  }

  /** A partition's blocks from these writers, or from all. `undefined` if a chosen writer is missing. */
  read(partition: number, writers?: WriterRange): StoredBlock[] | undefined {
    const written = this.written ?? [];
    const { start, end } = writers ?? { start: 0, end: written.length };
    const blocks: StoredBlock[] = [];
    for (let writer = start; writer < end; writer++) {
      if (writers && !written[writer]) return undefined;
      for (const block of written[writer]?.get(partition) ?? []) blocks.push(block);
    }
    return blocks;
  }

  /** Returns false, having kept nothing, if the set has been freed or has that writer already. */
  commit(writer: number, blocks: WrittenBlocks, path: string): boolean {
    // Running tasks may be reading the first copy, so it stays.
    if (!this.written || this.has(writer)) return false;
    this.written[writer] = blocks;
    this.holdings.add(writer, footprintOf(blocks, path));
    const earlier = this.lostFingerprints.get(writer);
    if (earlier !== undefined && earlier !== fingerprintOf(blocks)) this.revision++;
    this.lostFingerprints.delete(writer);
    return true;
  }

  /** Forgets the writer of a damaged file, and with it any whose files are gone. */
  discard(damagedPath: string): void {
    for (const [writer, { path, fileBytes }] of this.holdings.byWriter) {
      if (fileBytes === 0 || (path !== damagedPath && existsSync(path))) continue;
      this.lostFingerprints.set(writer, fingerprintOf(this.written![writer]!));
      this.written![writer] = undefined;
      this.holdings.release(writer);
    }
  }

  free(): void {
    this.written = undefined;
    this.restore = undefined;
    this.holdings.releaseAll();
  }
}
