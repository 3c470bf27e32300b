import { CASSANDRA } from '../cassandra';
import { ELASTICSEARCH } from '../elasticsearch';
import { FILE_FORMATS } from '../files/formats';
import { JDBC } from '../jdbc';
import type { Connector } from './connector';

export const BUILT_IN_CONNECTORS: readonly Connector[] = [JDBC, CASSANDRA, ELASTICSEARCH];

export function isFileFormat(name: string): boolean {
  return FILE_FORMATS.some((format) => format.name.toLowerCase() === name.toLowerCase());
}

export function isBuiltInFormat(name: string): boolean {
  return (
    isFileFormat(name) ||
    BUILT_IN_CONNECTORS.some(({ names }) => names.includes(name.toLowerCase()))
  );
}
