/** The fast way to find cells, for blocks in which nothing needs the tokenizer's judgement. */
import { byteOf, ESCAPED, isPadding, type Dialect, type Positions } from '../records';
import { kernels, MAX_BLOCK_BYTES, PADDING_BYTES } from './load';

function hasOnlyRegularMarks(block: Buffer, dialect: Dialect): boolean {
  const { separator, quote, escape, comment, trimsStart, trimsEnd } = dialect;
  const isPlainSeparator = separator.length === 1 && separator > '\0' && separator < '\x80';
  const others = [comment, escape === quote ? '' : escape].filter((mark) => mark !== '');
  return (
    isPlainSeparator &&
    !dialect.keepsEmptyLines &&
    !trimsStart &&
    !trimsEnd &&
    !others.some((mark) => block.includes(byteOf(mark)))
  );
}

/** Whether there is a record that the tokenizer might skip as blank, or refuse as too wide. */
function hasOddRecord(bytes: Uint8Array, positions: Positions, dialect: Dialect): boolean {
  const { count, firstCells, spans } = positions;
  for (let record = 0; record < count; record++) {
    const end = firstCells[record + 1];
    let cell = firstCells[record];
    if (end - cell > dialect.maxColumns) return true;
    if (end - cell === 1 && isPadding(bytes[spans[2 * cell]])) return true;
    while (cell < end && spans[2 * cell] === spans[2 * cell + 1]) cell++;
    if (cell === end && dialect.skipsEmptyRecords) return true;
  }
  return false;
}

/** What the tokenizer would find, or `undefined`. It is valid until the thread's next call. */
export function regularPositions(block: Buffer, dialect: Dialect): Positions | undefined {
  if (block.length > MAX_BLOCK_BYTES || !hasOnlyRegularMarks(block, dialect)) return undefined;
  const { scan, input, flags, spans, extents, firstCells } = kernels();
  input.set(block);
  input.fill(0, block.length, block.length + PADDING_BYTES);
  const [count, consumed, hasDoubledQuotes] = scan(
    block.length,
    byteOf(dialect.separator),
    byteOf(dialect.quote),
  );
  const positions = { count, consumed, firstCells, extents, spans, flags };
  if (count < 0 || hasOddRecord(input, positions, dialect)) return undefined;
  if (hasDoubledQuotes) markEscapes(block, positions, byteOf(dialect.quote));
  return positions;
}

function markEscapes(block: Buffer, positions: Positions, quote: number): void {
  const { count, firstCells, spans, flags } = positions;
  for (let cell = 0; cell < firstCells[count]; cell++) {
    if (flags[cell] === 0) continue;
    let at = spans[2 * cell];
    while (block[at] !== quote) at++;
    if (at < spans[2 * cell + 1]) flags[cell] |= ESCAPED;
  }
}
