/** What the cluster says of a table. */
import { failureOf, type Session } from './client';
import type { Cluster } from './options';
import { cqlTypeOf, type CqlType, type DriverType } from './types';

export interface CqlColumn {
  readonly name: string;
  readonly type: CqlType;
}

export interface CqlTable {
  /** With its data center settled. */
  readonly cluster: Cluster;
  /** Those of the primary key come first. */
  readonly columns: readonly CqlColumn[];
  readonly partitionKey: readonly CqlColumn[];
  readonly primaryKey: readonly CqlColumn[];
}

export async function describeTable(session: Session, cluster: Cluster): Promise<CqlTable> {
  const { keyspace, table } = cluster;
  const { metadata, hosts } = session.client;
  const found = await session.retried(async () => {
    return (
      (await metadata.getTable(keyspace, table)) ??
      metadata.getMaterializedView(keyspace, table, undefined as never)
    );
  });
  if (!found) throw failureOf(cluster, 'NOT_FOUND', `there is no table ${keyspace}.${table}`);
  const keys = [...found.partitionKeys, ...found.clusteringKeys].map(({ name }) => name);
  const ordered = [
    ...keys.map((key) => found.columns.find(({ name }) => name === key)!),
    ...found.columns.filter(({ name }) => !keys.includes(name)),
  ];
  const columns = ordered.map(({ name, type }) => ({
    name,
    type: cqlTypeOf(type as DriverType, name),
  }));
  return {
    // The first host is the one that was reached first.
    cluster: { ...cluster, dataCenter: cluster.dataCenter ?? hosts.values()[0].datacenter },
    columns,
    partitionKey: columns.slice(0, found.partitionKeys.length),
    primaryKey: columns.slice(0, keys.length),
  };
}
