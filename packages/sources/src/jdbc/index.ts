import type { Connector } from '../connectors/connector';
import { openTable } from './read';
import { startWrite } from './write';

/** SQL databases, under the name and with the options that Spark gives them. No JVM is involved. */
export const JDBC: Connector = { names: ['jdbc'], open: openTable, writer: startWrite };
