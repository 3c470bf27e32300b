/** Finds the partitions of a range shuffle. */
import { rowRange, type Batch } from '@firesteel/columnar';
import { leadingWord } from './key-words';
import { rowComparator, type OrderKey } from './row-order';
import { firstWhere } from './search';

/** For each row, how many of the sorted bounds come before it. */
export function rangesOf(batch: Batch, keys: readonly OrderKey[], bounds: Batch): Int32Array {
  const compare = rowComparator(keys, batch, bounds);
  const search = (row: number, from: number): number =>
    firstWhere(from, bounds.length, (bound) => compare(row, bound) <= 0);
  const hasNullBound = bounds.columns[keys[0].index].nulls?.includes(1);
  const [words, boundWords] = [batch, bounds].map((each) => leadingWords(each, keys[0]));
  const ranges = new Int32Array(batch.length);
  if (hasNullBound || !words || !boundWords) return ranges.map((_, row) => search(row, 0));

  // One word of the first key nearly always decides.
  const { nulls } = batch.columns[keys[0].index];
  for (let row = 0; row < ranges.length; row++) {
    const range = countBelow(boundWords, words[row] >>> 0);
    const ties = range < boundWords.length && boundWords[range] === words[row];
    if (nulls !== null && nulls[row] !== 0) ranges[row] = search(row, 0);
    else ranges[row] = ties ? search(row, range) : range;
  }
  return ranges;
}

function leadingWords(batch: Batch, key: OrderKey): Int32Array | undefined {
  const read = leadingWord(batch, key);
  if (!read || batch.length === 0) return undefined;
  const words = new Int32Array(batch.length);
  read(rowRange(0, batch.length), words, 0, batch.length);
  return words;
}

/** A binary search with no branch to mispredict. */
function countBelow(sorted: Int32Array, word: number): number {
  let at = 0;
  for (let size = sorted.length; size > 1; size -= size >> 1) {
    at += (size >> 1) * Number(sorted[at + (size >> 1) - 1] >>> 0 < word);
  }
  return at + Number(sorted[at] >>> 0 < word);
}
