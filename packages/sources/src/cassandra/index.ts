import type { Connector } from '../connectors/connector';
import { openTable } from './read';
import { startWrite } from './write';

export const CASSANDRA: Connector = {
  names: ['cassandra', 'org.apache.spark.sql.cassandra'],
  open: openTable,
  writer: startWrite,
};
