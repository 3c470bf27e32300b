/** Loops may read and write this far past the end of their data, and so move whole words. */
export const SLACK = 32;

/** Memory that is used again for each page. Fresh memory costs more to map than to fill. */
export class Scratch {
  bytes = new Uint8Array(0);
  view = new DataView(this.bytes.buffer);

  /** Makes room for `size` bytes and the slack. What was there may be lost. */
  reserve(size: number): this {
    if (this.bytes.length < size + SLACK) {
      this.bytes = new Uint8Array(2 ** Math.ceil(Math.log2(size + SLACK)));
      this.view = new DataView(this.bytes.buffer);
    }
    return this;
  }

  hold(bytes: Uint8Array): this {
    this.reserve(bytes.length).bytes.set(bytes);
    return this;
  }

  ints(length: number): Int32Array {
    return new Int32Array(this.reserve(4 * length).bytes.buffer, 0, length);
  }
}

export function damaged(what: string): Error {
  return new Error(`${what} is damaged`);
}

/** Copies `length` bytes, and up to 7 more. */
export function copyWords(
  source: DataView,
  from: number,
  target: DataView,
  to: number,
  length: number,
): void {
  let done = 0;
  do {
    target.setInt32(to + done, source.getInt32(from + done, true), true);
    target.setInt32(to + done + 4, source.getInt32(from + done + 4, true), true);
    done += 8;
  } while (done < length);
}
