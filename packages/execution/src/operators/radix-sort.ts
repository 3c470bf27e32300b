/**
 * Sorts rows a 32-bit word of their keys at a time: by the first word, then each run that ties by
 * the next. Keys that have no such words go to a comparison sort. All of it is stable.
 */
import { entryCount, rowRange, takeBatch, type Batch } from '@firesteel/columnar';
import { keyWords, type KeyWords } from './key-words';
import { ranksOf, withDistinctEntries } from './ranked-strings';
import { rowComparator, type OrderKey, type RowComparator } from './row-order';

/** Below this, inserting is faster than counting. */
const MIN_RADIX_ROWS = 48;
/** Below this, the counts of a wide digit cost more than the pass that it saves. */
const MIN_WIDE_DIGIT_ROWS = 4096;
const MIN_RANKED_ROWS = 1024;
const [NARROW_DIGIT, WIDE_DIGIT] = [8, 11];

/** The numbers of a batch's rows, in order. Rows that tie keep their order. */
function sortedRows(batch: Batch, keys: readonly OrderKey[]): Int32Array {
  const sorter = new RadixSort(batch, keys);
  sorter.sort(0, batch.length, 0);
  return sorter.rows;
}

export function sortBatch(batch: Batch, keys: readonly OrderKey[], limit = batch.length): Batch {
  const { rows, source } = orderOf(batch, keys);
  return takeBatch(source, rows.subarray(0, limit), { mayHaveNoRow: false });
}

/** The numbers of the rows in order, and a batch to take them from, with the same values, in fewer bytes if it can. */
export function orderOf(
  batch: Batch,
  keys: readonly OrderKey[],
): { rows: Int32Array; source: Batch } {
  const { length } = batch;
  const [columns, sortable] = [[...batch.columns], [...batch.columns]];
  for (const key of length < MIN_RANKED_ROWS ? [] : keys) {
    const vector = sortable[key.index];
    const coded = 'entries' in vector ? withDistinctEntries(vector) : undefined;
    if (!coded) continue;
    const { layout, entries, nulls } = coded;
    const strings = { layout, length: entryCount(entries), nulls: null, entries, codes: null };
    const ascending = { ...key, index: 0, descending: false };
    const order = sortedRows({ length: strings.length, columns: [strings] }, [ascending]);
    columns[key.index] = coded;
    sortable[key.index] = { layout: 'int', length, nulls, values: ranksOf(coded.codes!, order) };
  }
  return { rows: sortedRows({ length, columns: sortable }, keys), source: { length, columns } };
}

class RadixSort {
  readonly rows: Int32Array;
  /** Beside each row, the word that it was last sorted by. */
  private readonly words: Int32Array;
  private readonly spareRows: Int32Array;
  private readonly spareWords: Int32Array;
  private readonly counts = new Int32Array(2 ** WIDE_DIGIT);
  private readonly keyWords: KeyWords;
  private readonly compare: RowComparator;

  constructor(batch: Batch, keys: readonly OrderKey[]) {
    this.rows = rowRange(0, batch.length);
    this.words = new Int32Array(batch.length);
    this.spareRows = new Int32Array(batch.length);
    this.spareWords = new Int32Array(batch.length);
    this.keyWords = keyWords(batch, keys);
    this.compare = rowComparator(keys, batch);
  }

  /** Sorts a range of rows that tie in the words before `depth`. */
  sort(start: number, end: number, depth: number): void {
    const { rows, words } = this;
    const { readers, areAll } = this.keyWords;
    if (depth === readers.length) {
      if (!areAll) rows.subarray(start, end).sort(this.compare);
      return;
    }
    readers[depth](rows, words, start, end);
    if (end - start < MIN_RADIX_ROWS) this.insertByWords(start, end);
    else this.countByWords(start, end);
    for (let first = start, next = start + 1; first < end; next++) {
      if (next < end && words[next] === words[first]) continue;
      if (next - first > 1) this.sort(first, next, depth + 1);
      first = next;
    }
  }

  private insertByWords(start: number, end: number): void {
    const { rows, words } = this;
    for (let i = start + 1; i < end; i++) {
      const word = words[i];
      const row = rows[i];
      let at = i;
      for (; at > start && words[at - 1] >>> 0 > word >>> 0; at--) {
        words[at] = words[at - 1];
        rows[at] = rows[at - 1];
      }
      words[at] = word;
      rows[at] = row;
    }
  }

  /** A counting sort for each digit in which the words differ, unless they are in order already. */
  private countByWords(start: number, end: number): void {
    const { words } = this;
    let differing = 0;
    let isSorted = true;
    for (let i = start + 1; i < end; i++) {
      differing |= words[i] ^ words[start];
      isSorted &&= words[i - 1] >>> 0 <= words[i] >>> 0;
    }
    const bits = end - start < MIN_WIDE_DIGIT_ROWS ? NARROW_DIGIT : WIDE_DIGIT;
    const mask = (1 << bits) - 1;
    while (!isSorted && differing !== 0) {
      const shift = 31 - Math.clz32(differing & -differing);
      this.countByDigit(start, end, shift, mask);
      differing &= ~(mask << shift);
    }
  }

  private countByDigit(start: number, end: number, shift: number, mask: number): void {
    const { rows, words, spareRows, spareWords, counts } = this;
    counts.fill(0, 0, mask + 1);
    for (let i = start; i < end; i++) counts[(words[i] >>> shift) & mask]++;
    for (let digit = 0, at = start; digit <= mask; digit++) {
      at += counts[digit];
      counts[digit] = at - counts[digit];
    }
    for (let i = start; i < end; i++) {
      const to = counts[(words[i] >>> shift) & mask]++;
      spareWords[to] = words[i];
      spareRows[to] = rows[i];
    }
    words.set(spareWords.subarray(start, end), start);
    rows.set(spareRows.subarray(start, end), start);
  }
}
