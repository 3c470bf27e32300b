import { endsTooSoon } from './codec';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const BLOCK_HEADER_SIZE = 3;
const CHECKSUM_SIZE = 4;
const RUN_BLOCK = 1;

/** The most that a block holds, compressed or not. */
export const MAX_BLOCK_SIZE = 128 * 1024;
export const MAX_PIECE_SIZE = BLOCK_HEADER_SIZE + MAX_BLOCK_SIZE + CHECKSUM_SIZE;

/**
 * Follows the framing of Zstandard (RFC 8878), to cut a stream into pieces that each hold at most one
 * block. The library tells nothing but the size of its output, so this is what bounds that output
 * and notices damage.
 */
export class ZstdFrames {
  /** Whether the latest piece is a block that is not empty. */
  hasContent = false;
  private isInFrame = false;
  private checksumSize = 0;
  private skippableLeft = 0;

  get isBetweenFrames(): boolean {
    return !this.isInFrame && this.skippableLeft === 0;
  }

  /** The length of the next piece. `bytes` holds all that is left, or `MAX_PIECE_SIZE` at least. */
  nextPiece(bytes: Buffer): number {
    let length: number;
    this.hasContent = false;
    if (this.skippableLeft > 0) {
      length = Math.min(this.skippableLeft, MAX_BLOCK_SIZE);
      this.skippableLeft -= length;
    } else {
      length = this.isInFrame ? this.block(bytes) : this.frameHeader(bytes);
    }
    if (length > bytes.length) throw endsTooSoon();
    return length;
  }

  private frameHeader(bytes: Buffer): number {
    if (bytes.length < 8) throw endsTooSoon();
    const magic = bytes.readUInt32LE(0);
    if (magic >>> 4 === SKIPPABLE_MAGIC >>> 4) {
      this.skippableLeft = bytes.readUInt32LE(4);
      return 8;
    }
    if (magic !== FRAME_MAGIC) throw new Error('a frame lacks its signature');
    const descriptor = bytes[4];
    const isSingleSegment = (descriptor & 0x20) !== 0;
    const windowSize = isSingleSegment ? 0 : 1;
    const dictionarySize = [0, 1, 2, 4][descriptor & 3];
    const contentSize = [isSingleSegment ? 1 : 0, 2, 4, 8][descriptor >> 6];
    this.checksumSize = descriptor & 4 ? CHECKSUM_SIZE : 0;
    this.isInFrame = true;
    return 5 + windowSize + dictionarySize + contentSize;
  }

  private block(bytes: Buffer): number {
    if (bytes.length < BLOCK_HEADER_SIZE) throw endsTooSoon();
    const header = bytes.readUIntLE(0, BLOCK_HEADER_SIZE);
    const isLast = (header & 1) === 1;
    const size = header >> 3;
    if (size > MAX_BLOCK_SIZE) throw new Error('a block is too large');
    this.isInFrame = !isLast;
    this.hasContent = size > 0;
    const stored = ((header >> 1) & 3) === RUN_BLOCK ? 1 : size;
    return BLOCK_HEADER_SIZE + stored + (isLast ? this.checksumSize : 0);
  }
}
