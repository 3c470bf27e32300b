/** What one task builds and all tasks read: join tables and key sets. */
import { portable } from '@firesteel/closure';
import type { Broadcast } from '@firesteel/rdd';
import type { Batches } from '../operators/batches';
import type { TableLayout } from '../pipeline/spec';
import { Pile } from '../spill/pile';
import { decodeKeySet, encodeKeySet, KeySetBuilder } from './key-set';
import { buildJoinTable, decodeJoinTable, encodeJoinTable } from './table';

export interface SharedTable {
  readonly kind: 'join' | 'keys';
  readonly bytes: Broadcast<Uint8Array>;
}

export function openTable({ kind, bytes }: SharedTable): unknown {
  return kind === 'join' ? decodeJoinTable(bytes.value) : decodeKeySet(bytes.value);
}

export const joinTableBuilder = portable('execution.buildJoinTable', (layout: TableLayout) => {
  return async function* (hashed: Batches): AsyncIterable<Uint8Array> {
    const pile = new Pile();
    for await (const batch of hashed) pile.add(batch);
    yield encodeJoinTable(buildJoinTable(layout, pile));
  };
});

/** Gives nothing if the column holds an integer that is not safe. */
export const keySetBuilder = portable('execution.buildKeySet', (index: number) => {
  return async function* (batches: Batches): AsyncIterable<Uint8Array> {
    const builder = new KeySetBuilder();
    for await (const { columns } of batches) if (!builder.add(columns[index])) return;
    yield encodeKeySet(builder.finish());
  };
});
