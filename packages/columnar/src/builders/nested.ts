import type { ListValue, MapValue } from '../values';
import type { Vector } from '../vector';
import { grow, VectorBuilder } from './builder';

export class ListBuilder extends VectorBuilder<ListValue | MapValue> {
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

export class StructBuilder extends VectorBuilder<ListValue> {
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
