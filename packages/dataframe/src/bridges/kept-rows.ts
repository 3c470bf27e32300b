/** Blocks of rows that wait for their schema: a survey of the rows, and then their columns. */
import { deserializeRecords, serializeRecords } from '@firesteel/closure';
import { decodeBatches, encodeBatches, field, vectorOf, type Batch } from '@firesteel/columnar';
import type { Packer } from '@firesteel/rdd';
import {
  formOf,
  isPlainObject,
  sameForm,
  wrongWidth,
  type RowLayout,
  type RowSurvey,
} from '../values/rows';
import { ColumnKeeper, settleColumn, type Keeping } from './kept-columns';

export interface BlockHeader {
  readonly survey: RowSurvey;
  readonly rows: number;
  /** For each field of the survey. */
  readonly keepings: readonly Keeping[];
  /** If the rows are tuples, the one with the fewest values. */
  readonly shortest?: readonly unknown[];
}

/** The header's size takes this much, and the columns start at a multiple of it. */
const ALIGNMENT = 8;

export class RowKeeper implements Packer<unknown, Uint8Array> {
  private rows = 0;
  private form: RowSurvey['form'];
  private shortest?: readonly unknown[];
  /** In the order first seen. */
  private readonly columns: ColumnKeeper[] = [];
  private readonly byName = new Map<string, ColumnKeeper>();

  constructor(private readonly capacity: number) {}

  write(row: unknown): void {
    if (row !== null && row !== undefined) {
      const form = isPlainObject(row) ? 'object' : formOf(row);
      if (form !== this.form) this.form = sameForm(this.form, form);
      if (form === 'object') this.writeObject(row as Record<string, unknown>);
      else if (form === 'tuple') this.writeTuple(row as unknown[]);
      else (this.columns[0] ?? this.columnNamed('value')).add(this.rows, row);
    }
    this.rows++;
  }

  finish(): Uint8Array {
    const { rows, columns, form, shortest } = this;
    const vectors = columns.map((column) => column.finish(rows));
    const survey = { form, fields: columns.map(({ name, type }) => field(name, type)) };
    const header: BlockHeader = {
      survey,
      rows,
      keepings: columns.map(({ keeping }) => keeping),
      shortest,
    };
    const [head, body] = [
      serializeRecords([header]),
      encodeBatches([{ length: rows, columns: vectors }]),
    ];
    const block = new Uint8Array(bodyStart(head.length) + body.length);
    new DataView(block.buffer).setUint32(0, head.length, true);
    block.set(head, ALIGNMENT);
    block.set(body, bodyStart(head.length));
    return block;
  }

  /** `for in` reads the values of objects of any shape with no look-up. */
  private writeObject(row: Record<string, unknown>): void {
    let place = 0;
    for (const key in row) {
      if (!Object.prototype.hasOwnProperty.call(row, key)) continue;
      const likely = this.columns[place++];
      (likely?.name === key ? likely : this.columnNamed(key)).add(this.rows, row[key]);
    }
  }

  private writeTuple(row: readonly unknown[]): void {
    if (row.length < (this.shortest?.length ?? Infinity)) this.shortest = [...row];
    for (let i = 0; i < row.length; i++) {
      (this.columns[i] ?? this.columnNamed(`_${i + 1}`)).add(this.rows, row[i]);
    }
  }

  private columnNamed(name: string): ColumnKeeper {
    if (!this.byName.has(name)) {
      // Rows may each bring new keys, so only the first row's get room for all.
      const column = new ColumnKeeper(name, this.rows === 0 ? this.capacity : 0);
      this.byName.set(name, column);
      this.columns.push(column);
    }
    return this.byName.get(name)!;
  }
}

function bodyStart(headerBytes: number): number {
  return ALIGNMENT * (1 + Math.ceil(headerBytes / ALIGNMENT));
}

function headerBytesOf(block: Uint8Array): number {
  return new DataView(block.buffer, block.byteOffset).getUint32(0, true);
}

export function headerOf(block: Uint8Array): BlockHeader {
  return deserializeRecords<BlockHeader>(
    block.subarray(ALIGNMENT, ALIGNMENT + headerBytesOf(block)),
  )[0];
}

export function batchOfBlock(block: Uint8Array, layout: RowLayout): Batch {
  const { survey, rows, keepings, shortest } = headerOf(block);
  if (shortest && shortest.length < layout.fields.length) throw wrongWidth(shortest, layout);
  const [kept] = decodeBatches(block.subarray(bodyStart(headerBytesOf(block))));
  const places = new Map(survey.fields.map(({ name }, place) => [name, place]));
  const columns = layout.fields.map((each, i) => {
    const place = places.get(layout.keys[i]);
    if (place === undefined) return vectorOf(each.type, new Array(rows).fill(null));
    return settleColumn(keepings[place], kept.columns[place], each);
  });
  return { length: rows, columns };
}
