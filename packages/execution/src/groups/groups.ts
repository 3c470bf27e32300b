/** The state of an aggregation: its groups' keys and accumulators. */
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
import { packInts } from '../pipeline/packing';
import { heapSize } from '../spill/heap-size';
import { packed } from '../codegen/programs';
import { EntryGroups } from './entry-groups';
import { GroupTable } from './group-table';
import { IntegerGroups } from './integer-groups';
import { readGroups, type Reading } from './result-loop';
import { StringKeys } from './string-keys';

export interface BoundAggregate {
  readonly call: AggregateCall;
  readonly binding: AggregateBinding;
}

/** Loops that use other accumulators must differ in source, or they would share V8's type feedback. */
export function hintFor({ call, binding }: BoundAggregate): string {
  return `${call.name}_${binding.returns.kind}`;
}

export interface GroupOptions {
  /** How many groups to make room for at once. */
  readonly expected?: number;
  /** If false, a row is not looked up, and so is a group of its own. */
  readonly merges?: boolean;
}

/** A key that is not flat is kept as values. */
type KeyStore = VectorBuilder | StringKeys | Value[];

function storeFor(type: DataType, expected: number): KeyStore {
  if (type.kind === 'string') return new StringKeys(expected);
  return isFlatKey(type) ? builderFor(type, expected) : [];
}

export function isOneInteger([type, ...others]: readonly DataType[]): boolean {
  return type !== undefined && others.length === 0 && ['int', 'exact'].includes(layoutOf(type));
}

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
  readonly merges: boolean;
  readonly byInteger: IntegerGroups;
  readonly byEntries = new EntryGroups();
  /** Whether some keys or states are JavaScript values, whose size is known only by looking. */
  readonly usesHeap: boolean;
  /** The rows so far. The loop counts them only if there are keys, or if `usesHeap`. */
  rows = 0;
  private measured = { rows: 0, bytes: 0 };

  constructor(
    private readonly keyTypes: readonly DataType[],
    private readonly aggregates: readonly BoundAggregate[],
    { expected = 0, merges = true }: GroupOptions,
  ) {
    this.accumulators = packed(aggregates.map(({ binding }) => binding.create()));
    this.keys = packed(keyTypes.map((type) => storeFor(type, expected)));
    this.table = new GroupTable(this.accumulators, expected);
    this.merges = merges;
    this.byInteger = new IntegerGroups(this.table, merges && isOneInteger(keyTypes));
    if (merges && expected > 0 && !this.byInteger.isInUse) this.table.listAll();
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
    const notes = this.keys.map((store) => (store instanceof StringKeys ? store.noteBytes : 0));
    const { slots, hashes } = this.table;
    const lookups = slots.byteLength + hashes.byteLength + this.byInteger.places.byteLength;
    const states = FIXED_PART_BYTES * parts * this.size;
    return notes.reduce((sum, bytes) => sum + bytes, lookups + byteSize(keys) + states);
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
  *results(): Iterable<Batch> {
    const readings = this.readings((binding) => [{ type: binding.returns }]);
    for (const range of this.ranges()) yield this.batchOf(readings, range);
  }

  /** The keys, then the parts of each aggregate's state, and last a hash of the keys. */
  *states(): Iterable<Batch> {
    const readings = this.readings((binding) =>
      binding.state.map((type, part) => ({ type, part })),
    );
    for (const range of this.ranges()) {
      const { length, columns } = this.batchOf(readings, range);
      const hashes = packInts(this.table.hashes.subarray(range.start, range.end));
      yield { length, columns: [...columns, ...hashes.columns] };
    }
  }

  private readings(
    columnsOf: (binding: AggregateBinding) => Pick<Reading, 'type' | 'part'>[],
  ): Reading[] {
    return this.aggregates.flatMap((aggregate, i) =>
      columnsOf(aggregate.binding).map((column) => ({
        ...column,
        hint: hintFor(aggregate),
        accumulator: this.accumulators[i],
        position: aggregate.call.position,
      })),
    );
  }

  private *ranges(): Iterable<Range> {
    for (let start = 0; start < this.size; start += GROUPS_PER_BATCH) {
      yield { start, end: Math.min(this.size, start + GROUPS_PER_BATCH) };
    }
  }

  private batchOf(readings: readonly Reading[], range: Range): Batch {
    const keys = this.keys.map((store, i) => keysOf(store, this.keyTypes[i], range));
    const values = readings.map((reading) => readGroups(reading, range.start, range.end));
    return { length: range.end - range.start, columns: [...keys, ...values] };
  }
}

interface Range {
  readonly start: number;
  readonly end: number;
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
