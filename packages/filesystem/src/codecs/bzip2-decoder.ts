import { endsTooSoon, Lookahead } from './codec';

/** Gives the next `count` bits or, for `null`, moves on to the next whole byte. */
type ReadBits = (count: number | null) => number;

/** The library's own stream cannot be paused, so this drives its block decoder. */
interface BlockDecoder {
  /** Returns the stream's block size, in units of 100,000 bytes. */
  header(bits: ReadBits): number;
  /** Returns the stream's checksum so far, or `null` at the stream's end. */
  decompress(
    bits: ReadBits,
    emit: (byte: number) => void,
    workspace: Int32Array,
    blockSize: number,
    checksum: number,
  ): number | null;
}

const MAX_BLOCK_SIZE = 900_000;
/** A block has a symbol a byte, of 20 bits at most, and its tables. */
const MAX_STORED_BLOCK_SIZE = MAX_BLOCK_SIZE * 2.5 + 64 * 1024;
const OUTPUT_SIZE = 1024 * 1024;

class Bits {
  private bytes: Buffer = Buffer.alloc(0);
  private position = 0;
  private held = 0;
  private heldCount = 0;

  constructor(private readonly input: Lookahead) {}

  get isAtEnd(): boolean {
    return this.position === this.bytes.length;
  }

  /** Makes sure that a whole block is at hand, since the decoder cannot wait. */
  async refill(): Promise<void> {
    this.input.skip(this.position);
    await this.input.fill(MAX_STORED_BLOCK_SIZE);
    this.bytes = this.input.bytes;
    this.position = 0;
  }

  readonly read: ReadBits = (count) => {
    if (count === null) return (this.heldCount = 0);
    if (count > 24) return (this.read(count - 16) << 16) | this.read(16);
    while (this.heldCount < count) {
      if (this.isAtEnd) throw endsTooSoon();
      this.held = (this.held << 8) | this.bytes[this.position++];
      this.heldCount += 8;
    }
    this.heldCount -= count;
    return (this.held >>> this.heldCount) & ((1 << count) - 1);
  };
}

class Output {
  readonly full: Buffer[] = [];
  private block = Buffer.allocUnsafe(OUTPUT_SIZE);
  private length = 0;

  readonly emit = (byte: number): void => {
    this.block[this.length++] = byte;
    if (this.length < OUTPUT_SIZE) return;
    this.full.push(this.block);
    this.block = Buffer.allocUnsafe(OUTPUT_SIZE);
    this.length = 0;
  };

  rest(): Buffer {
    return this.block.subarray(0, this.length);
  }
}

/** The library's own messages are jokes. */
function explained<T>(decode: () => T): T {
  try {
    return decode();
  } catch (cause) {
    if ((cause as Error).name !== 'Bzip2Error') throw cause;
    throw new Error('a block fails its checks', { cause });
  }
}

export async function* decodeBzip2(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  const decoder = require('unbzip2-stream/lib/bzip2.js') as BlockDecoder;
  const input = new Lookahead(content);
  const bits = new Bits(input);
  const output = new Output();
  const workspace = new Int32Array(MAX_BLOCK_SIZE);
  try {
    for (await bits.refill(); !bits.isAtEnd;) {
      const blockSize = 100_000 * explained(() => decoder.header(bits.read));
      for (let checksum: number | null = 0; checksum !== null;) {
        const soFar: number = checksum;
        checksum = explained(() =>
          decoder.decompress(bits.read, output.emit, workspace, blockSize, soFar),
        );
        yield* output.full.splice(0);
        await bits.refill();
      }
    }
    if (output.rest().length > 0) yield output.rest();
  } finally {
    await input.close();
  }
}
