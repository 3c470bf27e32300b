/**
 * The end of a pipeline that gives rows. The loop writes computed columns to builders, but for
 * stored columns only notes the row numbers, and they are gathered afterwards, a column at a time.
 */
import {
  BATCH_ROWS,
  builderFor,
  grow,
  INT,
  take,
  type Batch,
  type Vector,
  type VectorBuilder,
  type DataType,
} from '@firesteel/columnar';
import { emitExpression } from '../codegen/expressions';
import { emitHash } from '../codegen/keys';
import { NEVER } from '../codegen/operand';
import { packed } from '../codegen/programs';
import { isStored, type Scope, type Slot, type StoredColumn } from '../codegen/scope';
import { emitEach } from '../codegen/splitting';
import { appendTo } from '../codegen/vectors';
import type { JoinTable } from '../joins/table';
import type { RowSink } from './spec';

/** Builders start no larger than this, since most rows are often filtered out. */
const FIRST_CAPACITY = 4096;

/** What the loop writes to. It is a class of its own, so that the loop sees one shape only. */
class Output {
  /** The number of rows written. */
  length = 0;
  builders: VectorBuilder[] = [];
  /** For each row variable, the value that it had in each written row. Used again for each batch. */
  lists: Int32Array[] = [];
  capacity = 0;

  reset(types: readonly DataType[], inputLength: number): void {
    this.length = 0;
    this.builders = packed(
      types.map((type) => builderFor(type, Math.min(inputLength, FIRST_CAPACITY))),
    );
    if (this.capacity < inputLength) this.expand(inputLength);
  }

  expand(capacity: number): void {
    this.capacity = capacity;
    this.lists = packed(this.lists.map((list) => grow(list, capacity)));
  }
}

/** Where an output column is: in a builder, or at the rows that a list names. */
type Origin =
  { readonly builder: number } | { readonly list: number; readonly stored: StoredColumn };

export class RowWriter {
  private readonly output = new Output();
  private readonly name: string;
  private readonly length: string;
  private readonly builderTypes: DataType[] = [];
  private readonly origins: Origin[] = [];
  private readonly listOfRow = new Map<string, number>();

  constructor(
    private readonly scope: Scope,
    private readonly sink: RowSink,
    /** Whether a row of the input can give several rows. */
    private readonly multiplies: boolean,
  ) {
    this.name = scope.code.constant('output', this.output);
    this.length = scope.code.counter('length', `${this.name}.length`);
  }

  /** The conditions for the loop to go on. Stopping early bounds the size of a batch. */
  get hasRoom(): string[] {
    return this.multiplies ? [`${this.length} < ${BATCH_ROWS}`] : [];
  }

  emitRow(): void {
    const { scope, sink, name } = this;
    const slots = sink.columns.map((column) => scope.slot(column));
    if (sink.hashOf) {
      const keys = sink.hashOf.map((key) => emitExpression(scope, key));
      slots.push({ type: INT, value: emitHash(scope.code, keys), isNull: NEVER });
    }
    const at = scope.code.define('at', `${this.length}++`);
    if (this.multiplies)
      scope.code.line(`if (${at} === ${name}.capacity) ${name}.expand(2 * ${at});`);
    const weigh = (slot: Slot): number => (isStored(slot) ? 0 : 1);
    emitEach(scope.code, slots, weigh, (slot) => this.origins.push(this.emitColumn(slot, at)));
  }

  /** Call before each run of the loop. */
  reset(input: Batch): void {
    this.output.reset(this.builderTypes, input.length);
  }

  /** Whether the last run of the loop kept every row, so that its columns need no gathering. */
  sharesVectorsWith(input: Batch): boolean {
    return !this.multiplies && this.output.length === input.length;
  }

  /** The rows that the last run of the loop wrote. */
  finish(input: Batch, tables: readonly unknown[]): Batch {
    const { length, builders, lists } = this.output;
    const keepsAllRows = this.sharesVectorsWith(input);
    const columns = this.origins.map((origin): Vector => {
      if ('builder' in origin) return builders[origin.builder].finish();
      const { table, index, isOptional = false } = origin.stored;
      if (table === undefined && keepsAllRows) return input.columns[index];
      const source = table === undefined ? input : (tables[table] as JoinTable).rows;
      return take(source.columns[index], lists[origin.list].subarray(0, length), {
        mayHaveNoRow: isOptional,
      });
    });
    return { length, columns };
  }

  private emitColumn(slot: Slot, at: string): Origin {
    const { code } = this.scope;
    if (!isStored(slot)) {
      const builder = this.builderTypes.push(slot.type) - 1;
      appendTo(
        code,
        code.hoist(`${slot.type.kind}Builder`, `${this.name}.builders[${builder}]`),
        slot,
      );
      return { builder };
    }
    if (!this.listOfRow.has(slot.row)) {
      const list = this.output.lists.push(new Int32Array(0)) - 1;
      const source = `${this.name}.lists[${list}]`;
      // The lists grow while the loop runs only if it multiplies rows.
      code.line(`${this.multiplies ? source : code.hoist('list', source)}[${at}] = ${slot.row};`);
      this.listOfRow.set(slot.row, list);
    }
    return { list: this.listOfRow.get(slot.row)!, stored: slot };
  }
}
