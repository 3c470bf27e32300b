/** The state of an aggregation: its groups' keys and accumulators. */
import { locate } from '@firesteel/base';
import {
  builderFor,
  byteSize,
  layoutOf,
  sliceVector,
  vectorOf,
  type Batch,
  type DataType,
  type Value,
  type Vector,
  type VectorBuilder,
} from '@firesteel/columnar';
import type { Accumulator, AggregateBinding } from '@firesteel/functions';
import type { AggregateCall } from '@firesteel/planner';
import { heapSize } from '../spill/heap-size';
import { EntryGroups, GroupTable } from './group-table';

export interface BoundAggregate {
  readonly call: AggregateCall;
  readonly binding: AggregateBinding;
}

/** A flat key is kept in a builder, and any other as values. */
type KeyStore = VectorBuilder | Value[];

export function isFlatKey(type: DataType): boolean {
  return ['boolean', 'int', 'double', 'exact', 'string'].includes(layoutOf(type));
}

function hasFixedWidth(type: DataType): boolean {
  return isFlatKey(type) && type.kind !== 'string';
}

/** Results are made this many groups at a time. */
const GROUPS_PER_BATCH = 2 ** 15;

/** A part of a state of fixed width, with its flag for null or overflow. */
const FIXED_PART_BYTES = 12;

export class Groups {
  readonly accumulators: readonly Accumulator[];
  readonly keys: readonly KeyStore[];
  readonly table: GroupTable;
  readonly byEntries = new EntryGroups();
  /** Whether some keys or states are JavaScript values, whose size is known only by looking. */
  readonly usesHeap: boolean;
  /** The rows so far. The loop counts them only if there are keys, or if `usesHeap`. */
  rows = 0;
  private measured = { rows: 0, bytes: 0 };

  constructor(
    private readonly keyTypes: readonly DataType[],
    private readonly aggregates: readonly BoundAggregate[],
    /** How many groups to make room for at once. */
    expected: number,
  ) {
    this.accumulators = aggregates.map(({ binding }) => binding.create());
    this.keys = keyTypes.map((type) => (isFlatKey(type) ? builderFor(type, expected) : []));
    this.table = new GroupTable(this.accumulators, expected);
    this.usesHeap =
      !keyTypes.every(isFlatKey) ||
      aggregates.some(({ binding }) => !binding.state.every(hasFixedWidth));
  }

  /** Without keys there is one group, even of no rows. */
  get size(): number {
    return this.keys.length > 0 ? this.table.size : 1;
  }

  /** About the memory that the groups need. The figure is most careful when it is near `limit`. */
  bytes(limit: number): number {
    // Arrays double as they grow, and the old one is still there while the new one is filled.
    const arrays = 2 * this.arrayBytes();
    return arrays + (this.usesHeap ? this.projectedHeapBytes(limit - arrays) : 0);
  }

  private arrayBytes(): number {
    const parts = this.aggregates.reduce((sum, { binding }) => sum + binding.state.length, 0);
    const keys = this.keys.flatMap((store) => (Array.isArray(store) ? [] : [store.finish()]));
    return this.table.slots.byteLength + byteSize(keys) + FIXED_PART_BYTES * parts * this.size;
  }

  /**
   * Looking at every state is slow, so their size is projected from the last look. They are looked
   * at again when that seems too much, or rests on too few of the rows.
   */
  private projectedHeapBytes(limit: number): number {
    const { rows, bytes } = this.measured;
    const projected = (bytes * this.rows) / rows;
    if (this.rows < 8 * rows && projected <= limit) return projected;
    if (this.rows > 1.1 * rows) this.measured = { rows: this.rows, bytes: this.heapBytes() };
    return this.measured.bytes;
  }

  private heapBytes(): number {
    let bytes = heapSize(this.keys.filter((store) => Array.isArray(store)));
    this.aggregates.forEach(({ binding }, i) => {
      binding.state.forEach((type, part) => {
        if (hasFixedWidth(type)) return;
        for (let group = 0; group < this.size; group++) {
          bytes += heapSize(this.accumulators[i].save(group, part));
        }
      });
    });
    return bytes;
  }

  /** The keys, and then each aggregate's result. */
  results(): Iterable<Batch> {
    return this.batches((binding, accumulator, range) => [
      collect(binding.returns, range, (group) => accumulator.result(group)),
    ]);
  }

  /** The keys, and then the parts of each aggregate's state. */
  states(): Iterable<Batch> {
    return this.batches((binding, accumulator, range) =>
      binding.state.map((type, part) =>
        collect(type, range, (group) => accumulator.save(group, part)),
      ),
    );
  }

  private *batches(
    columnsOf: (binding: AggregateBinding, accumulator: Accumulator, range: Range) => Vector[],
  ): Iterable<Batch> {
    for (let start = 0; start < this.size; start += GROUPS_PER_BATCH) {
      const range = { start, end: Math.min(this.size, start + GROUPS_PER_BATCH) };
      const values = this.aggregates.flatMap(({ call, binding }, i) => {
        try {
          return columnsOf(binding, this.accumulators[i], range);
        } catch (error) {
          throw locate(error, call.position);
        }
      });
      const keys = this.keys.map((store, i) => keysOf(store, this.keyTypes[i], range));
      yield { length: range.end - start, columns: [...keys, ...values] };
    }
  }
}

interface Range {
  readonly start: number;
  readonly end: number;
}

function collect(
  type: DataType,
  { start, end }: Range,
  valueFor: (group: number) => Value,
): Vector {
  const builder = builderFor(type, end - start);
  for (let group = start; group < end; group++) builder.appendValue(valueFor(group));
  return builder.finish();
}

function keysOf(store: KeyStore, type: DataType, { start, end }: Range): Vector {
  if (!Array.isArray(store)) return sliceVector(store.finish(), start, end);
  return withoutNegativeZeros(vectorOf(type, store.slice(start, end)));
}

/** Both zeros fall in one group, which shows as 0 whichever came first. `asKey` sees to flat keys. */
function withoutNegativeZeros(vector: Vector): Vector {
  if (vector.layout === 'double')
    return { ...vector, values: vector.values.map((value) => value + 0) };
  return 'children' in vector
    ? { ...vector, children: vector.children.map(withoutNegativeZeros) }
    : vector;
}
