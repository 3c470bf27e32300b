/**
 * The end of a pipeline that gives rows. The loop writes computed columns to builders, but for
 * stored columns only notes the row numbers, and they are gathered afterwards, a column at a time.
 */
import {
  BATCH_ROWS,
  builderFor,
  INT,
  take,
  type Batch,
  type DataType,
  type IntVector,
  type Vector,
} from '@firesteel/columnar';
import { emitExpression } from '../codegen/expressions';
import { emitHash } from '../codegen/keys';
import { NEVER, type Operand } from '../codegen/operand';
import { isStored, type Scope, type Slot } from '../codegen/scope';
import { appendTo } from '../codegen/vectors';
import type { JoinTable } from './join-table';
import type { RowSink } from './spec';

/** What one call of the loop gives. */
export interface Written {
  /** The row of the input to go on from. A loop stops early once it has written enough. */
  readonly row: number;
  readonly length: number;
  readonly vectors: readonly Vector[];
}

/** Where an output column is: one of the written vectors, or the rows that one of them lists. */
interface Origin {
  readonly written: number;
  readonly stored?: { readonly table?: number; readonly index: number };
}

export class RowWriter {
  private readonly builders: string[] = [];
  private readonly origins: Origin[] = [];
  /** The written vector that lists the values of each row variable. */
  private readonly rowLists = new Map<string, number>();

  constructor(
    private readonly scope: Scope,
    private readonly sink: RowSink,
    /** Whether a row of the input can give several rows. */
    private readonly multiplies: boolean,
  ) {}

  /** The source of the test that ends the loop early, which bounds the size of a batch. */
  emitStart(): string {
    this.scope.code.line('let length = 0;');
    return this.multiplies ? `length < ${BATCH_ROWS}` : 'true';
  }

  emitRow(): void {
    const { scope, sink } = this;
    const slots = sink.columns.map((column) => scope.slot(column));
    if (sink.hashOf) {
      const keys = sink.hashOf.map((key) => emitExpression(scope, key));
      slots.push({ type: INT, value: emitHash(scope.code, keys), isNull: NEVER });
    }
    for (const slot of slots) this.origins.push(this.emitColumn(slot));
    scope.code.line('length++;');
  }

  emitEnd(): void {
    const vectors = this.builders.map((builder) => `${builder}.finish()`);
    this.scope.code.line(`return { row, length, vectors: [${vectors.join(', ')}] };`);
  }

  assemble(input: Batch, tables: readonly unknown[], { length, vectors }: Written): Batch {
    const keepsAllRows = !this.multiplies && length === input.length;
    const columns = this.origins.map(({ written, stored }) => {
      if (!stored) return vectors[written];
      const rows = (vectors[written] as IntVector).values;
      if (stored.table !== undefined) {
        return take((tables[stored.table] as JoinTable).rows.columns[stored.index], rows);
      }
      return keepsAllRows
        ? input.columns[stored.index]
        : take(input.columns[stored.index], rows, false);
    });
    return { length, columns };
  }

  private emitColumn(slot: Slot): Origin {
    if (!isStored(slot)) return { written: this.emitAppend(slot) };
    if (!this.rowLists.has(slot.row)) {
      this.rowLists.set(slot.row, this.emitAppend({ type: INT, value: slot.row, isNull: NEVER }));
    }
    return {
      written: this.rowLists.get(slot.row)!,
      stored: { table: slot.table, index: slot.index },
    };
  }

  private emitAppend(operand: Operand): number {
    const { code } = this.scope;
    const type = code.constant('type', operand.type);
    const builder = code.hoist(
      `${operand.type.kind}Builder`,
      code.call(newBuilder, type, 'batch.length'),
    );
    appendTo(code, builder, operand);
    return this.builders.push(builder) - 1;
  }
}

/** Starts small, since most rows are often filtered out. */
function newBuilder(type: DataType, inputLength: number): unknown {
  return builderFor(type, Math.min(inputLength, 4096));
}
