/** Builders of fixed-width values. They look alike, but one shared class would be polymorphic. */
import type { Exact } from '../values';
import { writeWide, type Vector } from '../vector';
import { grow, VectorBuilder } from './builder';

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
