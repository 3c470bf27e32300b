/** Snappy's raw format: a length, then literals and copies of earlier output. */
import { copyWords, damaged, Scratch } from './scratch';

const LITERAL = 0;
const NEAR_COPY = 1;
const FAR_COPY = 2;
/** A literal's length, less one, is in its tag if it is below this, and else in the next bytes. */
const LONG_LITERAL = 60;

const compressed = new Scratch();

export function decompressSnappy(input: Uint8Array, target: Scratch, size: number): void {
  // The length is skipped: the page's header has it too, and the output is checked against that.
  const start = input.findIndex((byte) => byte < 0x80) + 1;
  if (expand(compressed.hold(input), start, input.length, target.reserve(size), size) !== size) {
    throw damaged('a Snappy block');
  }
}

/** Returns how many bytes it wrote, or -1. Short runs move as words, and overshoot into the slack. */
function expand(input: Scratch, start: number, end: number, output: Scratch, size: number): number {
  const [source, target] = [input.view, output.view];
  let from = start;
  let to = 0;
  while (from < end) {
    const tag = source.getUint8(from++);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;

    if (kind === LITERAL) {
      if (length > LONG_LITERAL) {
        const width = length - LONG_LITERAL;
        length = ((source.getInt32(from, true) & (-1 >>> (32 - 8 * width))) + 1) | 0;
        from += width;
      }
      if (length <= 0 || length > end - from || length > size - to) return -1;
      if (length > 64) output.bytes.set(input.bytes.subarray(from, from + length), to);
      else copyWords(source, from, target, to, length);
      from += length;
    } else {
      let distance: number;
      if (kind === NEAR_COPY) {
        length = ((tag >> 2) & 7) + 4;
        distance = ((tag >> 5) << 8) | source.getUint8(from++);
      } else if (kind === FAR_COPY) {
        distance = source.getUint16(from, true);
        from += 2;
      } else {
        distance = source.getInt32(from, true);
        from += 4;
      }
      if (distance <= 0 || distance > to || length > size - to) return -1;
      // A copy may overlap its own output, which is how a short pattern repeats.
      if (distance >= 4) copyWords(target, to - distance, target, to, length);
      else for (let i = to; i < to + length; i++) target.setUint8(i, target.getUint8(i - distance));
    }
    to += length;
  }
  return from === end ? to : -1;
}
