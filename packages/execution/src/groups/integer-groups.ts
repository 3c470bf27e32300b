import type { GroupTable } from './group-table';

const FIRST_LENGTH = 2 ** 10;
const MAX_LENGTH = 2 ** 23;

/** The array may have this many places for each row of the input so far. */
const PLACES_PER_ROW = 32;

/** The most of an operator's memory that the array takes. */
const MEMORY_SHARE = 1 / 8;

/**
 * While an aggregation's one key is integers that lie close together, an array holds the group
 * (plus one) of `key` at `key - min`. Once a key lies too far off, the hash table takes them all.
 */
export class IntegerGroups {
  places = new Int32Array(0);
  min = 0;
  private inputRows = 0;
  private maxLength = FIRST_LENGTH;

  constructor(
    private readonly table: GroupTable,
    public isInUse: boolean,
  ) {}

  /** Call before some more rows come. */
  expect(rows: number, memoryBytes: number): void {
    this.inputRows += rows;
    const affordable = (MEMORY_SHARE * memoryBytes) / Int32Array.BYTES_PER_ELEMENT;
    const length = Math.min(MAX_LENGTH, affordable, PLACES_PER_ROW * this.inputRows);
    this.maxLength = Math.max(FIRST_LENGTH, Math.floor(length));
  }

  /** Makes a place for a key that has none. Returns false if the hash table has to take it. */
  reach(key: number): boolean {
    const { places, min } = this;
    const isBelow = key < min && places.length > 0;
    const low = isBelow || places.length === 0 ? key : min;
    const high = isBelow ? min + places.length - 1 : key;
    const length = Math.min(this.maxLength, Math.max(FIRST_LENGTH, 2 * (high - low + 1)));
    const start = isBelow ? high - length + 1 : low;
    const isExact = Number.isSafeInteger(start) && Number.isSafeInteger(start + length);
    const isWorthCopying = length >= 1.25 * places.length;
    if (high - low >= length || !isExact || !isWorthCopying) return this.giveUp();
    this.places = new Int32Array(length);
    this.min = start;
    if (places.length > 0) this.places.set(places, min - start);
    return true;
  }

  private giveUp(): false {
    this.isInUse = false;
    this.places = new Int32Array(0);
    this.table.listAll();
    return false;
  }
}
