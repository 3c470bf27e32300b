import type { Connector } from '../connectors/connector';
import { openIndex } from './read';
import { startWrite } from './write';

export const ELASTICSEARCH: Connector = {
  names: ['es', 'elasticsearch', 'org.elasticsearch.spark.sql'],
  open: openIndex,
  writer: startWrite,
};
