/**
 * Compresses one LZ4 block. The lz4js package lets a match start within the last twelve bytes,
 * which the format forbids and the reference decoder refuses.
 */
import { ByteSink } from '../../files/writing/byte-sink';

const SHORTEST_MATCH = 4;
const LAST_LITERALS = 5;
const NO_MATCH_WITHIN = 12;
const FARTHEST = 0xffff;
/** Half a token holds a length up to this, and further bytes hold the rest. */
const NIBBLE = 15;
const HASH_BITS = 14;

function writeRest(length: number, sink: ByteSink): void {
  if (length < NIBBLE) return;
  let rest = length - NIBBLE;
  for (; rest >= 0xff; rest -= 0xff) sink.byte(0xff);
  sink.byte(rest);
}

function writeLiterals(
  input: Uint8Array,
  start: number,
  end: number,
  extra: number,
  sink: ByteSink,
): void {
  sink.byte((Math.min(end - start, NIBBLE) << 4) | Math.min(extra, NIBBLE));
  writeRest(end - start, sink);
  sink.append(input, start, end);
}

export function compressLz4(input: Uint8Array): Uint8Array {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  const [sink, seen] = [new ByteSink(), new Int32Array(1 << HASH_BITS)];
  let written = 0;
  for (let at = 1; at < input.length - NO_MATCH_WITHIN;) {
    const word = view.getInt32(at, true);
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    const distance = at - seen[slot];
    seen[slot] = at;
    if (distance > FARTHEST || view.getInt32(at - distance, true) !== word) {
      // The longer nothing has matched, the longer the steps.
      at += 1 + ((at - written) >> 6);
      continue;
    }
    let end = at + SHORTEST_MATCH;
    while (end < input.length - LAST_LITERALS && input[end] === input[end - distance]) end++;
    writeLiterals(input, written, at, end - at - SHORTEST_MATCH, sink);
    sink.byte(distance);
    sink.byte(distance >> 8);
    writeRest(end - at - SHORTEST_MATCH, sink);
    written = at = end;
  }
  writeLiterals(input, written, input.length, 0, sink);
  return sink.take();
}
