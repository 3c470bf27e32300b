import { reconnecting } from '../connectors/failures';
import type { Address, DatabaseKind } from './address';
import type { Connection, Dialect } from './dialect';
import { MYSQL } from './mysql/dialect';
import { POSTGRES } from './postgres/dialect';
import { SQLITE } from './sqlite/dialect';

const DIALECTS: Record<DatabaseKind, Dialect> = {
  postgresql: POSTGRES,
  mysql: MYSQL,
  sqlite: SQLITE,
};

export function dialectOf({ kind }: Address): Dialect {
  return DIALECTS[kind];
}

export async function connect(address: Address): Promise<Connection> {
  const connection = await dialectOf(address).connect(address);
  try {
    if (address.setup) await connection.run(address.setup);
    return connection;
  } catch (error) {
    await connection.close();
    throw error;
  }
}

/** Does `work` on a connection of its own, and again on another if that one is lost. */
export function withConnection<T>(
  address: Address,
  work: (connection: Connection, failures: number) => Promise<T>,
): Promise<T> {
  return reconnecting(async (failures) => {
    const connection = await connect(address);
    return work(connection, failures).finally(() => connection.close());
  });
}
