import {
  builderFor,
  type Batch,
  type DataType,
  type Value,
  type VectorBuilder,
} from '@firesteel/columnar';

/** Small enough that a task's share of the memory holds several. */
export const ROWS_PER_BATCH = 16_384;
export const BYTES_PER_BATCH = 4 * 1024 * 1024;

/** About the bytes that a value takes. */
export function sizeOf(value: unknown): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return value.length + 8;
  if (Array.isArray(value)) return value.reduce<number>((sum, each) => sum + sizeOf(each), 8);
  return typeof value === 'object' && value !== null ? sizeOf(Object.values(value)) : 8;
}

/** Collects rows that a driver gives one at a time, into batches of a bounded size. */
export class RowBatcher<Cell> {
  length = 0;
  private bytes = 0;
  private builders: VectorBuilder[];

  /** `readers` turn the cell at their index into a value. */
  constructor(
    private readonly types: readonly DataType[],
    private readonly readers: readonly ((cell: Cell) => Value)[],
  ) {
    this.builders = types.map((type) => builderFor(type));
  }

  get isFull(): boolean {
    return this.length >= ROWS_PER_BATCH || this.bytes >= BYTES_PER_BATCH;
  }

  add(cells: readonly Cell[]): void {
    const { builders, readers } = this;
    for (let index = 0; index < builders.length; index++) {
      const value = readers[index](cells[index]);
      this.bytes += sizeOf(value);
      builders[index].appendValue(value);
    }
    this.length++;
  }

  take(): Batch {
    const batch = { length: this.length, columns: this.builders.map((each) => each.finish()) };
    this.builders = this.types.map((type) => builderFor(type));
    this.length = this.bytes = 0;
    return batch;
  }
}
