/** Which `key=value` folder each row belongs in. */
import {
  rowRange,
  valueAt,
  type Field,
  type FixedVector,
  type Value,
  type Vector,
} from '@firesteel/columnar';
import { textFormatter, type Environment } from '@firesteel/functions';
import { partitionFolder } from '../partitions';
import { BytesDictionary, PairDictionary } from './dictionaries';

const NULL_CODE = -1;

/** Equal bits are equal values, but for integers too large for a double, which get a code each. */
function encodeNumbers(vector: FixedVector, codes: Int32Array): void {
  const doubles = Float64Array.from(vector.values.subarray(0, vector.length));
  const words = new Int32Array(doubles.buffer);
  const dictionary = new PairDictionary();
  const isWide = vector.layout === 'exact' && vector.wide !== null;
  for (let row = 0; row < codes.length; row++) {
    const isInexact = isWide && !Number.isSafeInteger(doubles[row]);
    codes[row] = isInexact ? -2 - row : dictionary.codeOf(words[2 * row], words[2 * row + 1]);
  }
}

/** Rows with the same code have the same value. */
function codesOf(vector: Vector): Int32Array {
  const { length, nulls } = vector;
  const codes = new Int32Array(length);
  if ('entries' in vector) new BytesDictionary().encode(vector, rowRange(0, length), codes);
  else encodeNumbers(vector as FixedVector, codes);
  if (nulls !== null) for (let row = 0; row < length; row++) if (nulls[row]) codes[row] = NULL_CODE;
  return codes;
}

function combine(codes: Int32Array, vector: Vector): Int32Array {
  const [dictionary, next] = [new PairDictionary(), codesOf(vector)];
  for (let row = 0; row < codes.length; row++) next[row] = dictionary.codeOf(codes[row], next[row]);
  return next;
}

/** Numbers the folders that a task meets. */
export class FolderIndex {
  /** Each ends with `/`. */
  readonly folders: string[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly namers: ((value: Value) => string)[];

  constructor(fields: readonly Field[], environment: Environment) {
    this.namers = fields.map(({ name, type }) => {
      const format = textFormatter(type, environment);
      return (value) => `${partitionFolder(name, value === null ? null : format(value))}/`;
    });
  }

  /** The number of each row's folder. A name is made once for each distinct key, not for each row. */
  numbersOf(keys: readonly Vector[]): Int32Array {
    const codes = keys.reduce<Int32Array>(combine, new Int32Array(keys[0].length));
    const known: number[] = [];
    for (let row = 0; row < codes.length; row++) {
      // Codes rise from 0, so a new one is the next.
      if (codes[row] === known.length) known.push(this.numberAt(keys, row));
      codes[row] = known[codes[row]];
    }
    return codes;
  }

  private numberAt(keys: readonly Vector[], row: number): number {
    const folder = keys.map((key, i) => this.namers[i](valueAt(key, row))).join('');
    if (!this.numbers.has(folder)) this.numbers.set(folder, this.folders.push(folder) - 1);
    return this.numbers.get(folder)!;
  }
}
