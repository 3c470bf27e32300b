import { SparkError } from '@firesteel/base';
import type { DataType } from './types';
import { copyBytes, writeUtf8, type Utf8 } from './utf8';
import type { Exact, ListValue, MapValue, Value } from './values';
import { childTypes, layoutOf, writeWide, type Batch, type Vector } from './vector';

type Growable = Uint8Array | Int32Array | Float64Array | BigInt64Array;

/** A longer copy of a typed array, filled up with zeros. */
export function grow<T extends Growable>(array: T, length: number): T {
  const longer = new (array.constructor as new (length: number) => T)(length);
  longer.set(array as never);
  return longer;
}

/** Offsets are 32-bit. */
const MAX_VECTOR_BYTES = 2 ** 31 - 1;

export function checkVectorBytes(size: number): void {
  if (size <= MAX_VECTOR_BYTES) return;
  throw new SparkError(
    'COLUMN_TOO_LARGE',
    'One column of one partition holds over 2 GB of text or bytes. Use more partitions.',
  );
}

/**
 * Collects values of one type into a vector. Each layout has its own `append`, with its own fields,
 * so that a loop which calls it stays monomorphic and inlines it.
 */
export abstract class VectorBuilder<T extends Value = Value> {
  length = 0;
  nulls: Uint8Array | null = null;

  constructor(protected capacity: number) {}

  /** Adds a value that is not null. */
  abstract append(value: T): void;
  /** The vector so far. It shares the builder's arrays, in which later values land past its end. */
  abstract finish(): Vector;
  protected abstract resize(capacity: number): void;
  /** Fills the slot of a null. */
  protected abstract appendFiller(): void;

  appendNull(): void {
    this.appendFiller();
    this.nulls ??= new Uint8Array(this.capacity);
    this.nulls[this.length - 1] = 1;
  }

  appendValue(value: T | null): void {
    if (value === null) this.appendNull();
    else this.append(value);
  }

  protected expand(): void {
    this.capacity = Math.max(16, 2 * this.capacity);
    if (this.nulls !== null) this.nulls = grow(this.nulls, this.capacity);
    this.resize(this.capacity);
  }

  protected finishNulls(): Uint8Array | null {
    return this.nulls && this.nulls.subarray(0, this.length);
  }
}

export class BooleanBuilder extends VectorBuilder<boolean> {
  values = new Uint8Array(this.capacity);

  append(value: boolean): void {
    if (this.length === this.capacity) this.expand();
    this.values[this.length++] = value ? 1 : 0;
  }

  finish(): Vector {
    const { length, values } = this;
    return {
      layout: 'boolean',
      length,
      nulls: this.finishNulls(),
      values: values.subarray(0, length),
    };
  }

  protected resize(capacity: number): void {
    this.values = grow(this.values, capacity);
  }

  protected appendFiller(): void {
    this.append(false);
  }
}

export class IntBuilder extends VectorBuilder<number> {
  values = new Int32Array(this.capacity);

  append(value: number): void {
    if (this.length === this.capacity) this.expand();
    this.values[this.length++] = value;
  }

  finish(): Vector {
    const { length, values } = this;
    return { layout: 'int', length, nulls: this.finishNulls(), values: values.subarray(0, length) };
  }

  protected resize(capacity: number): void {
    this.values = grow(this.values, capacity);
  }

  protected appendFiller(): void {
    this.append(0);
  }
}

export class DoubleBuilder extends VectorBuilder<number> {
  values = new Float64Array(this.capacity);

  append(value: number): void {
    if (this.length === this.capacity) this.expand();
    this.values[this.length++] = value;
  }

  finish(): Vector {
    const { length, values } = this;
    return {
      layout: 'double',
      length,
      nulls: this.finishNulls(),
      values: values.subarray(0, length),
    };
  }

  protected resize(capacity: number): void {
    this.values = grow(this.values, capacity);
  }

  protected appendFiller(): void {
    this.append(0);
  }
}

export class ExactBuilder extends VectorBuilder<Exact> {
  values = new Float64Array(this.capacity);
  wide: BigInt64Array | null = null;

  append(value: Exact): void {
    if (this.length === this.capacity) this.expand();
    if (typeof value === 'number') this.values[this.length++] = value;
    else this.appendWide(value);
  }

  finish(): Vector {
    const { length } = this;
    return {
      layout: 'exact',
      length,
      nulls: this.finishNulls(),
      values: this.values.subarray(0, length),
      wide: this.wide && this.wide.subarray(0, 2 * length),
    };
  }

  private appendWide(value: bigint): void {
    this.wide ??= new BigInt64Array(2 * this.capacity);
    writeWide(this.wide, this.length, value);
    this.values[this.length++] = Number(value);
  }

  protected resize(capacity: number): void {
    this.values = grow(this.values, capacity);
    if (this.wide !== null) this.wide = grow(this.wide, 2 * capacity);
  }

  protected appendFiller(): void {
    this.append(0);
  }
}

export class BytesBuilder extends VectorBuilder<string | Uint8Array> {
  offsets = new Int32Array(this.capacity + 1);
  bytes = new Uint8Array(8 * this.capacity);

  constructor(
    private readonly layout: 'string' | 'binary',
    capacity: number,
  ) {
    super(capacity);
  }

  append(value: string | Uint8Array): void {
    if (typeof value !== 'string') return this.appendBytes(value, 0, value.length);
    const offset = this.reserve(3 * value.length);
    this.offsets[++this.length] = writeUtf8(value, this.bytes, offset);
  }

  appendUtf8(value: Utf8): void {
    this.appendBytes(value.bytes, value.start, value.end);
  }

  appendBytes(source: Uint8Array, start: number, end: number): void {
    const offset = this.reserve(end - start);
    copyBytes(source, start, end, this.bytes, offset);
    this.offsets[++this.length] = offset + end - start;
  }

  finish(): Vector {
    const { layout, length } = this;
    const offsets = this.offsets.subarray(0, length + 1);
    const entries = { bytes: this.bytes.subarray(0, offsets[length]), offsets };
    return { layout, length, nulls: this.finishNulls(), entries, codes: null };
  }

  /** Makes room for one more entry of up to `size` bytes, and returns where it starts. */
  private reserve(size: number): number {
    if (this.length === this.capacity) this.expand();
    const offset = this.offsets[this.length];
    if (offset + size > this.bytes.length) {
      checkVectorBytes(offset + size);
      this.bytes = grow(this.bytes, Math.min(2 * (offset + size), MAX_VECTOR_BYTES));
    }
    return offset;
  }

  protected resize(capacity: number): void {
    this.offsets = grow(this.offsets, capacity + 1);
  }

  protected appendFiller(): void {
    this.append('');
  }
}

class ListBuilder extends VectorBuilder<ListValue | MapValue> {
  private offsets = new Int32Array(this.capacity + 1);

  constructor(
    private readonly layout: 'array' | 'map',
    private readonly children: readonly VectorBuilder[],
    capacity: number,
  ) {
    super(capacity);
  }

  append(value: ListValue | MapValue): void {
    const lists = Array.isArray(value)
      ? [value]
      : [(value as MapValue).keys, (value as MapValue).values];
    lists.forEach((list, i) => {
      for (const element of list) this.children[i].appendValue(element);
    });
    this.appendFiller();
  }

  finish(): Vector {
    const { layout, length } = this;
    return {
      layout,
      length,
      nulls: this.finishNulls(),
      offsets: this.offsets.subarray(0, length + 1),
      children: this.children.map((child) => child.finish()),
    };
  }

  protected resize(capacity: number): void {
    this.offsets = grow(this.offsets, capacity + 1);
  }

  protected appendFiller(): void {
    if (this.length === this.capacity) this.expand();
    this.offsets[++this.length] = this.children[0].length;
  }
}

class StructBuilder extends VectorBuilder<ListValue> {
  constructor(
    private readonly children: readonly VectorBuilder[],
    capacity: number,
  ) {
    super(capacity);
  }

  append(value: ListValue): void {
    if (this.length === this.capacity) this.expand();
    this.children.forEach((child, i) => child.appendValue(value[i]));
    this.length++;
  }

  finish(): Vector {
    const children = this.children.map((child) => child.finish());
    return { layout: 'struct', length: this.length, nulls: this.finishNulls(), children };
  }

  protected resize(): void {}

  protected appendFiller(): void {
    this.append(this.children.map(() => null));
  }
}

/** A builder with room for `capacity` values at first. */
export function builderFor(type: DataType, capacity = 16): VectorBuilder {
  const layout = layoutOf(type);
  const children = childTypes(type).map((child) => builderFor(child, capacity));
  switch (layout) {
    case 'boolean':
      return new BooleanBuilder(capacity);
    case 'int':
      return new IntBuilder(capacity);
    case 'double':
      return new DoubleBuilder(capacity);
    case 'exact':
      return new ExactBuilder(capacity);
    case 'string':
    case 'binary':
      return new BytesBuilder(layout, capacity);
    case 'array':
    case 'map':
      return new ListBuilder(layout, children, capacity);
    case 'struct':
      return new StructBuilder(children, capacity);
  }
}

export function vectorOf(type: DataType, values: readonly Value[]): Vector {
  const builder = builderFor(type, values.length);
  for (const value of values) builder.appendValue(value);
  return builder.finish();
}

export function batchOf(types: readonly DataType[], rows: readonly ListValue[]): Batch {
  const columns = types.map((type, i) =>
    vectorOf(
      type,
      rows.map((row) => row[i]),
    ),
  );
  return { length: rows.length, columns };
}
