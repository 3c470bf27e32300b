import { LineBlocks } from './blocks';
import type { Warn } from './format';
import { CARRIAGE_RETURN, checkUtf8, decodeText, LINE_FEED, type TextRange } from './text';

export interface Line {
  readonly text: string;
  /** Where it starts in the file. */
  readonly offset: number;
}

/** The lines of a range that are not empty, a block at a time. */
export async function* filledLines(range: TextRange, warn: Warn): AsyncGenerator<Line[]> {
  const blocks = new LineBlocks(range);
  for await (const block of blocks) {
    const isUtf8 = checkUtf8(block, range.file, warn);
    const lines: Line[] = [];
    for (let start = 0, at = 0; at < block.length; at++) {
      if (block[at] !== LINE_FEED && block[at] !== CARRIAGE_RETURN) continue;
      if (at > start) {
        const text = isUtf8 ? block.toString('utf8', start, at) : decodeText(block, start, at);
        lines.push({ text, offset: blocks.offset + start });
      }
      start = at + 1;
    }
    yield lines;
  }
}
