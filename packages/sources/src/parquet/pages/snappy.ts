import { readVarInt } from 'hyparquet/src/thrift.js';
import { snappyUncompressor } from 'hysnappy';
import { damaged, type Scratch } from './scratch';

/** Snappy's best is a 64-byte copy in 3 bytes, so a header that claims more is wrong. */
const MAX_EXPANSION = 22;

let uncompress: ReturnType<typeof snappyUncompressor> | undefined;

/** A literal's length, less one, is in its tag if it is below this, and else in the next bytes. */
const LONG_LITERAL = 60;

export function decompressSnappy(block: Uint8Array, size: number, target: Scratch): void {
  // The block starts with its own idea of the size, which is the one that the decoder keeps to.
  const reader = { view: new DataView(block.buffer, block.byteOffset, block.length), offset: 0 };
  if (size > MAX_EXPANSION * block.length || readVarInt(reader) !== size)
    throw damaged('a Snappy block');
  if (copyLiterals(block, reader.offset, target.reserve(size).bytes.subarray(0, size))) return;
  uncompress ??= snappyUncompressor();
  target.hold(uncompress(block, size));
}

/** Bit-packed codes seldom compress, and a block of literals alone needs no trip through Wasm. */
function copyLiterals(block: Uint8Array, start: number, target: Uint8Array): boolean {
  let written = 0;
  for (let at = start; at < block.length;) {
    const tag = block[at++];
    let length = (tag >> 2) + 1;
    const lengthBytes = Math.max(0, length - LONG_LITERAL);
    if (lengthBytes > 0)
      length =
        block.subarray(at, (at += lengthBytes)).reduceRight((sum, byte) => 256 * sum + byte, 0) + 1;
    if ((tag & 3) !== 0 || at + length > block.length || written + length > target.length)
      return false;
    target.set(block.subarray(at, (at += length)), written);
    written += length;
  }
  return written === target.length;
}
