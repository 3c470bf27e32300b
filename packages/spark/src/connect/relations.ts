import { tableFromIPC, tableToIPC, type Table } from 'apache-arrow';
import type { Message } from './messages';
import { execute } from './operation';
import type { Session } from './session';

/** SQL text, with the relations that it names but that are not views of the session. */
export interface Query {
  readonly text: string;
  readonly references?: ReadonlyMap<string, Message>;
}

export function relationOf({ text, references = new Map() }: Query): Message {
  const root = { sql: { query: text } };
  if (references.size === 0) return root;
  const aliases = [...references].map(([alias, input]) => ({ subqueryAlias: { input, alias } }));
  return { withRelations: { root, references: aliases } };
}

/** Rows that travel with a query as data, and so are no part of its text or its plan's. */
export function localRelation(table: Table): Message {
  return { localRelation: { data: tableToIPC(table, 'stream') } };
}

/** Hands over a query's rows in pieces of a few megabytes, in the order of its partitions. */
export function runQuery(
  session: Session,
  query: Query,
  receive: (rows: Table) => void,
  signal: AbortSignal,
): Promise<void> {
  return execute(
    session,
    { root: relationOf(query) },
    ({ arrowBatch }) => arrowBatch && receive(tableFromIPC(arrowBatch.data)),
    signal,
  );
}
