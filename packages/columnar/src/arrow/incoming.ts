/** Arrow's arrays and tables as vectors and batches. */
import { SparkError } from '@firesteel/base';
import type * as Arrow from 'apache-arrow';
import { checkVectorBytes, vectorOf } from '../builders';
import { concat } from '../concat';
import { NO_ROW, take } from '../take';
import {
  field,
  structType,
  type ArrayType,
  type DataType,
  type Field,
  type MapType,
} from '../types';
import { BATCH_ROWS, type Batch, type StructVector, type Vector } from '../vector';
import { evenOffsets } from './buffers';
import { bitsOf, readFlat } from './flat';
import { demand, integersOf, offsetsOf, type Run } from './runs';
import { ARROW_TYPE_IDS as ID, arrowTypeName, fieldsOfArrow, type ArrowData } from './types';

export function isArrowTable(value: unknown): value is Arrow.Table {
  const table = value as Partial<Arrow.Table> | null | undefined;
  return Array.isArray(table?.batches) && Array.isArray(table.schema?.fields);
}

export function isArrowRecordBatch(value: unknown): value is Arrow.RecordBatch {
  const batch = value as Partial<Arrow.RecordBatch> | null | undefined;
  return Array.isArray(batch?.data?.children) && Array.isArray(batch.schema?.fields);
}

/** Turns Arrow's columns into batches, which share their memory where the layouts agree. */
export class ArrowReader {
  /** Record batches often have one dictionary, which is then converted once. */
  private readonly dictionaries = new WeakMap<object, Vector>();

  /** `blame` makes the error for a sentence about what is wrong with a column. */
  constructor(private readonly blame: (problem: string) => Error) {}

  /** `fields` are those that the columns' own types give. */
  *batches(fields: readonly Field[], columns: readonly ArrowData[], rows: number): Iterable<Batch> {
    for (let start = 0; start < rows; start += BATCH_ROWS) {
      const length = Math.min(BATCH_ROWS, rows - start);
      yield {
        length,
        columns: fields.map((each, i) => this.column(each, columns[i], start, length)),
      };
    }
  }

  private column({ name, type }: Field, data: ArrowData, start: number, length: number): Vector {
    try {
      return this.vector(data, type, start, length);
    } catch (error) {
      const place = `column \`${name}\`, of Arrow's ${arrowTypeName(data.type)}`;
      if (!(error instanceof SparkError))
        throw this.blame(`in ${place}, ${(error as Error).message}`);
      throw new SparkError(error.condition, `In ${place}: ${error.reason}`);
    }
  }

  private vector(data: ArrowData, target: DataType, start: number, length: number): Vector {
    if (length === 0) return vectorOf(target, []);
    demand(start >= 0 && start + length <= data.length, 'an array is too short');
    const { typeId } = data.type;
    if (typeId === ID.null) return take(vectorOf(target, []), new Int32Array(length).fill(NO_ROW));
    const place = { data, start, length };
    const hasNulls = data.nullCount !== 0 && typeId !== ID.runEndEncoded;
    const run = { ...place, nulls: hasNulls ? bitsOf(data.nullBitmap, place, 0) : null };
    if (typeId === ID.dictionary) return this.coded(run, target);
    if (typeId === ID.runEndEncoded) return this.repeated(run, target);
    if (typeId === ID.listView || typeId === ID.largeListView)
      return this.listViews(run, target as ArrayType);
    if (target.kind === 'array' || target.kind === 'map') return this.lists(run, target);
    if (target.kind !== 'struct') return readFlat(run, target);
    const children = target.fields.map(({ type }, i) =>
      this.vector(data.children[i], type, start, length),
    );
    return { layout: 'struct', length, nulls: run.nulls, children };
  }

  private coded({ data, start, length, nulls }: Run, target: DataType): Vector {
    const dictionary = data.dictionary!;
    if (!this.dictionaries.has(dictionary)) {
      const chunks = dictionary.data.map((chunk) => this.vector(chunk, target, 0, chunk.length));
      this.dictionaries.set(dictionary, concat([vectorOf(target, []), ...chunks]));
    }
    const entries = this.dictionaries.get(dictionary)!;
    const rows = integersOf(data.values, data.type.indices, start, length).slice();
    for (let row = 0; row < length; row++) {
      if (nulls !== null && nulls[row] !== 0) rows[row] = NO_ROW;
      else demand(rows[row] >= 0 && rows[row] < entries.length, 'a code is not in its dictionary');
    }
    return take(entries, rows);
  }

  private repeated({ data, start, length }: Run, target: DataType): Vector {
    const [runEnds, values] = data.children;
    const ends = integersOf(runEnds.values, runEnds.type, 0, runEnds.length);
    const first = ends.findIndex((end) => end > start);
    const rows = new Int32Array(length);
    let run = first;
    for (let row = 0; row < length; row++) {
      if (ends[run] === start + row) run++;
      demand(ends[run] > start + row, 'the runs do not cover the rows');
      rows[row] = run - first;
    }
    return take(this.vector(values, target, first, run - first + 1), rows);
  }

  private lists(run: Run, target: ArrayType | MapType): Vector {
    const { data, start, length, nulls } = run;
    const { typeId, listSize } = data.type;
    if (typeId === ID.fixedSizeList) checkVectorBytes(length * listSize);
    const { first, offsets } =
      typeId === ID.fixedSizeList
        ? { first: start * listSize, offsets: evenOffsets(length, listSize) }
        : offsetsOf(run, typeId === ID.largeList);
    const read = (type: DataType): Vector =>
      this.vector(data.children[0], type, first, offsets[length]);
    if (target.kind === 'array')
      return { layout: 'array', length, nulls, offsets, children: [read(target.element)] };
    const pair = structType([field('key', target.key), field('value', target.value)]);
    const { children } = read(pair) as StructVector;
    demand(!children[0].nulls?.includes(1), "a map's key is null");
    return { layout: 'map', length, nulls, offsets, children };
  }

  /** These lists may overlap, and lie in any order. */
  private listViews({ data, start, length, nulls }: Run, target: ArrayType): Vector {
    const width = { bitWidth: data.type.typeId === ID.listView ? 32 : 64, isSigned: true };
    const firsts = integersOf(data.valueOffsets, width, start, length);
    const sizes = integersOf(data.values, width, start, length);
    const offsets = new Int32Array(length + 1);
    let [low, high] = [Infinity, 0];
    for (let row = 0; row < length; row++) {
      const size = nulls?.[row] ? 0 : sizes[row];
      demand(size >= 0, "a list's size is negative");
      checkVectorBytes(offsets[row] + size);
      offsets[row + 1] = offsets[row] + size;
      if (size > 0) [low, high] = [Math.min(low, firsts[row]), Math.max(high, firsts[row] + size)];
    }
    const used = this.vector(data.children[0], target.element, low, Math.max(0, high - low));
    const rows = new Int32Array(offsets[length]);
    for (let row = 0; row < length; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++)
        rows[at] = firsts[row] - low + at - offsets[row];
    }
    return { layout: 'array', length, nulls, offsets, children: [take(used, rows)] };
  }
}

export function batchesOfArrow(source: Arrow.Table | Arrow.RecordBatch): Batch[] {
  const fields = fieldsOfArrow(source.schema);
  const reader = new ArrowReader((problem) => {
    return new SparkError('INVALID_ARROW_DATA', `The Arrow table is not valid: ${problem}.`);
  });
  return (isArrowTable(source) ? source.batches : [source]).flatMap(({ data, numRows }) => [
    ...reader.batches(fields, data.children as unknown as ArrowData[], numRows),
  ]);
}
