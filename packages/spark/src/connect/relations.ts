import { tableFromIPC, tableToIPC, type Table } from 'apache-arrow';
import type { Message } from './messages';
import { execute } from './operation';
import type { Session } from './session';

let aliasCount = 0;

/** The relations that one query names. The server makes each a view for a moment, so no two queries may share a name. */
export class References {
  readonly aliases = new Map<Message, string>();

  nameOf(relation: Message): string {
    if (!this.aliases.has(relation)) this.aliases.set(relation, `firesteel_input_${aliasCount++}`);
    return this.aliases.get(relation)!;
  }
}

/** SQL text, with the relations that it names but that are not views of the session. */
export interface Query {
  readonly text: string;
  readonly references?: References;
}

export function relationOf({ text, references }: Query): Message {
  const root = { sql: { query: text } };
  if (!references?.aliases.size) return root;
  const aliases = [...references.aliases].map(([input, alias]) => ({
    subqueryAlias: { input, alias },
  }));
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
