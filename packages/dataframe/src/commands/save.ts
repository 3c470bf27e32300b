/** `saveAsTable` and `insertInto`, as the SQL commands that they amount to. */
import { SparkError } from '@firesteel/base';
import type { OutputMode } from '@firesteel/filesystem';
import type { FrameNode, InsertNode, NameParts } from '@firesteel/planner';
import type { CommandHost } from './host';
import { insert, requireTable } from './insert';
import { quoted } from './names';
import { createTable } from './tables';

/** What a `DataFrameWriter` has been told. */
export interface FrameWrite {
  readonly format?: string;
  readonly mode: OutputMode;
  readonly partitionBy: readonly string[];
  readonly options: Map<string, string>;
}

const IF_EXISTS = { error: 'fail', ignore: 'skip', overwrite: 'replace', append: 'fail' } as const;

function insertion(name: NameParts, query: FrameNode): InsertNode {
  return { kind: 'insert', name, query, partition: [], overwrite: false, byName: false };
}

function expectSame(what: string, own: string, given: string, name: NameParts): void {
  if (given === '' || given.toLowerCase() === own.toLowerCase()) return;
  throw new SparkError(
    'INCOMPATIBLE_DATA_FOR_TABLE.LAYOUT',
    `The ${what} of ${quoted(...name)} is (${own}), and not (${given}). Leave it out to append as the table is.`,
  );
}

async function append(
  name: NameParts,
  frame: FrameNode,
  write: FrameWrite,
  host: CommandHost,
): Promise<void> {
  const { metadata } = requireTable(name, 'saveAsTable', host);
  expectSame('format', metadata.format, write.format ?? '', name);
  expectSame('partitioning', metadata.partitionBy.join(', '), write.partitionBy.join(', '), name);
  const { length } = await host.fieldsOf(frame);
  if (length < metadata.columns.length) {
    const reason = `${quoted(...name)} has ${metadata.columns.length} columns, and the DataFrame only ${length}.`;
    throw new SparkError('INSERT_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS', reason);
  }
  await insert({ ...insertion(name, frame), byName: true }, host, write.options);
}

export async function saveAsTable(
  name: NameParts,
  frame: FrameNode,
  write: FrameWrite,
  host: CommandHost,
): Promise<void> {
  const { format, mode, partitionBy, options } = write;
  if (mode === 'append' && host.catalog.find(name)) return append(name, frame, write, host);
  const table = { name, format, partitionBy, options, properties: new Map(), query: frame };
  const locationMode = mode === 'append' || mode === 'overwrite' ? mode : undefined;
  await createTable(
    { kind: 'createTable', ifExists: IF_EXISTS[mode], ...table },
    host,
    locationMode,
  );
}

export async function insertFrame(
  name: NameParts,
  frame: FrameNode,
  { mode, partitionBy, options }: FrameWrite,
  host: CommandHost,
): Promise<void> {
  if (partitionBy.length > 0) {
    const reason = 'insertInto writes the partitions that the table has. Leave out partitionBy.';
    throw new SparkError('INCOMPATIBLE_DATA_FOR_TABLE.LAYOUT', reason);
  }
  await insert({ ...insertion(name, frame), overwrite: mode === 'overwrite' }, host, options);
}
