import type { Settings } from '@firesteel/base';
import type { DataType } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import type { Catalog } from '../catalog';
import type { Hint } from '../plan/nodes';
import type { Relation } from '../plan/relation';
import type { BoundNode, ExpressionNode, FrameBoundNode, FrameNode, SourceNode } from '../syntax';
import type { Site } from './expressions/site';
import type { Memory } from './memory';
import type { FrameUse } from './queries/frames';
import type { Resolved } from './resolved';

/** What expressions need from a session. */
export interface ConstantHost {
  /** Parses DDL text: a type, or a list of fields as a struct. */
  parseType(text: string): DataType;
  environment(): Environment;
  settings(): Settings;
}

/** What queries need from a session. The analyzer does no I/O of its own. */
export interface AnalyzerHost extends ConstantHost {
  /** Finds a source's schema. Called once for each node. */
  load(source: SourceNode | BoundNode): Promise<Relation>;
  /** Cached rows to read in place of a DataFrame or a source, with the same columns. */
  cached?(node: FrameNode | SourceNode): Relation | undefined;
}

/** What a part of a query inherits from the parts around it. */
export interface Context {
  readonly host: ConstantHost;
  readonly environment: Environment;
  readonly memory: Memory;
  readonly catalog: Catalog;
  /** By name in lower case. Each call gives a copy with columns of its own. */
  readonly ctes: ReadonlyMap<string, () => Resolved>;
  /** The permanent views that are being expanded, outermost first. */
  readonly views: readonly object[];
  /** In a subquery or a lateral join, the place whose columns may be named too. */
  readonly outer?: Site;
  /** The ids of the columns that have been found in enclosing queries so far. */
  readonly outerIds: Set<number>;
  /** Join hints, by the name of the relation in lower case. */
  readonly hints?: ReadonlyMap<string, Hint['strategy']>;
  /** The DataFrames that the current one has been found to read so far. */
  readonly frames: FrameUse[];
  /** How nodes appear in a column's name, where that depends on what they were resolved to. */
  readonly labels: Map<ExpressionNode | FrameBoundNode, string>;
  /** The types of calls' arguments, which some functions' names depend on too. */
  readonly argumentTypes: Map<ExpressionNode, readonly DataType[]>;
}

export function newContext(host: ConstantHost, memory: Memory, catalog: Catalog): Context {
  const environment = host.environment();
  return {
    host,
    environment,
    memory,
    catalog,
    ctes: new Map(),
    views: [],
    outerIds: new Set(),
    frames: [],
    labels: new Map(),
    argumentTypes: new Map(),
  };
}

/** The context of a view or a DataFrame, which sees nothing of the query that reads it. */
export function detach(context: Context, catalog: Catalog): Context {
  return {
    ...context,
    catalog,
    ctes: new Map(),
    outer: undefined,
    outerIds: new Set(),
    hints: undefined,
    frames: [],
  };
}
