import { internalError } from '@firesteel/base';
import type { Environment } from '@firesteel/functions';
import type { Column } from '@firesteel/planner';
import type { Emitter } from './emitter';
import { lasting, type Operand } from './operand';
import { readCell, vectorStorage, type Cell } from './vectors';

/** A column that still lies in a vector. It is read only if an expression needs its value. */
export interface StoredColumn extends Cell {
  /** The join table that holds it. Without one, it is in the loop's batch. */
  readonly table?: number;
  readonly index: number;
}

export type Slot = StoredColumn | Operand;

export function isStored(slot: Slot): slot is StoredColumn {
  return 'storage' in slot;
}

/** The row that the loop is at: where each column is to be found. */
export class Scope {
  /** Set while emitting code that runs once for each entry of a dictionary. */
  isPerEntry = false;
  private readonly slots = new Map<number, Slot>();
  private lastTemporaryId = 0;

  constructor(
    readonly code: Emitter,
    readonly environment: Environment,
  ) {}

  set(column: Column, slot: Slot): void {
    this.slots.set(column.id, slot);
  }

  /** Gives a computed value a column, with a negative id, which no column of the plan has. */
  temporary(operand: Operand): Column {
    const column: Column = {
      kind: 'column',
      id: --this.lastTemporaryId,
      name: '',
      type: operand.type,
    };
    this.set(column, operand);
    return column;
  }

  /** Puts the columns of the loop's batch, or of a join table, in scope at some row. */
  setStored(columns: readonly Column[], at: Omit<StoredColumn, 'storage' | 'index'>): void {
    const batch = at.table === undefined ? 'batch' : `tables[${at.table}].rows`;
    columns.forEach((column, index) => {
      const storage = vectorStorage(this.code, column.type, `${batch}.columns[${index}]`);
      this.set(column, { ...at, storage, index });
    });
  }

  slot(column: Column): Slot {
    const slot = this.slots.get(column.id);
    if (slot) return slot;
    throw internalError(`The plan reads ${column.name}#${column.id}, which its input lacks.`);
  }

  read(column: Column): Operand {
    const slot = this.slot(column);
    if (!isStored(slot)) return slot;
    return this.code.once(`cell ${slot.index} ${slot.row}`, () => {
      return lasting(this.code, readCell(this.code, slot));
    });
  }
}
