import { readVarInt } from 'hyparquet/src/thrift.js';
import { snappyUncompressor } from 'hysnappy';
import { damaged } from './scratch';

/** Snappy's best is a 64-byte copy in 3 bytes, so a header that claims more is wrong. */
const MAX_EXPANSION = 22;

let uncompress: ReturnType<typeof snappyUncompressor> | undefined;

export function decompressSnappy(block: Uint8Array, size: number): Uint8Array {
  // The block starts with its own idea of the size, which is the one that the decoder keeps to.
  const view = new DataView(block.buffer, block.byteOffset, block.length);
  if (size > MAX_EXPANSION * block.length || readVarInt({ view, offset: 0 }) !== size) {
    throw damaged('a Snappy block');
  }
  uncompress ??= snappyUncompressor();
  return uncompress(block, size);
}
