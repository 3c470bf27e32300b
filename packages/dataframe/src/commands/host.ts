import type { Settings } from '@firesteel/base';
import type { Field } from '@firesteel/columnar';
import type {
  Catalog,
  ExplainNode,
  ExpressionNode,
  FrameNode,
  InsertTarget,
  QueryNode,
  SourceNode,
} from '@firesteel/planner';
import type { StorageLevel } from '@firesteel/rdd';
import type { WriteRequest } from '@firesteel/sources';
import type { SourceRegistry } from '../sources/registry';
import type { Warehouse } from './warehouse';

export type Destination = Omit<WriteRequest, 'fields'>;

/**
 * What commands need of a session. They run one at a time, so none of these may wait for the
 * session's queue of commands.
 */
export interface CommandHost {
  settings: Settings;
  catalog: Catalog;
  readonly warehouse: Warehouse;
  readonly sources: SourceRegistry;
  /** Analyzes the query, and so throws if it is not valid. */
  fieldsOf(frame: FrameNode): Promise<readonly Field[]>;
  /** Folds a constant expression of type STRING. */
  evaluateText(expression: ExpressionNode): string | null;
  /** Runs the query into files. With a `target`, its columns are fitted to that table's first. */
  write(frame: FrameNode, destination: Destination, target?: InsertTarget): Promise<void>;
  explain(frame: FrameNode, mode: ExplainNode['mode']): Promise<string>;
  /** Unless `lazy`, computes the rows now. */
  cache(node: FrameNode | SourceNode, lazy: boolean, level?: StorageLevel): Promise<void>;
  /** Forgets the rows kept for one node, or with none, for all. */
  uncache(node?: FrameNode | SourceNode): Promise<void>;
  /** Files have changed: whatever is cached must be computed again when it is next read. */
  refresh(): Promise<void>;
}

/** Binds a query's names to the catalog as it stands. */
export function frameOf({ catalog }: CommandHost, query: QueryNode): FrameNode {
  return query.kind === 'frame' ? query : { kind: 'frame', query, catalog };
}
