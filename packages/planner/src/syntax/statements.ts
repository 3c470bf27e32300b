/** What one piece of SQL text asks for: a query, or a command. */
import type { Field } from '@firesteel/columnar';
import type { ExpressionNode, Located, NameParts } from './expressions';
import type { QueryNode, SourceNode } from './queries';

export type Statement = QueryStatementNode | CommandNode;

export interface QueryStatementNode extends Located {
  readonly kind: 'query';
  readonly query: QueryNode;
}

export type CommandNode =
  | CreateViewNode
  | CreateTableNode
  | CreateDatabaseNode
  | InsertNode
  | InsertDirectoryNode
  | DropNode
  | TruncateNode
  | RefreshNode
  | UseNode
  | SetNode
  | ResetNode
  | CacheNode
  | ClearCacheNode
  | ShowNode
  | DescribeNode
  | DescribeQueryNode
  | ExplainNode;

/** What a `CREATE` does if the name is taken. */
export type IfExists = 'fail' | 'skip' | 'replace';

export interface CreateViewNode extends Located {
  readonly kind: 'createView';
  readonly name: NameParts;
  readonly scope: 'temporary' | 'global' | 'permanent';
  readonly ifExists: IfExists;
  readonly columns?: readonly string[];
  readonly comment?: string;
  /** A `source` for `USING ... OPTIONS`. */
  readonly query: QueryNode;
  /** The query as it was written, which is what a permanent view stores. */
  readonly text?: string;
}

export interface ColumnDefinitionNode extends Field {
  readonly comment?: string;
  /** The text of the `DEFAULT` expression. */
  readonly default?: string;
  /** `CHAR(n)` or `VARCHAR(n)`, for a STRING that was declared so. */
  readonly sizedType?: string;
}

export interface CreateTableNode extends Located {
  readonly kind: 'createTable';
  readonly name: NameParts;
  readonly ifExists: IfExists;
  readonly columns?: readonly ColumnDefinitionNode[];
  readonly format?: string;
  readonly options: SourceNode['options'];
  readonly partitionBy: readonly string[];
  readonly location?: string;
  readonly comment?: string;
  readonly properties: ReadonlyMap<string, string>;
  readonly query?: QueryNode;
  /** `CREATE TABLE ... LIKE`. */
  readonly like?: NameParts;
}

export interface CreateDatabaseNode extends Located {
  readonly kind: 'createDatabase';
  readonly name: NameParts;
  readonly ifExists: IfExists;
  readonly comment?: string;
}

/** One entry of `PARTITION (a = 1, b)`. */
export interface PartitionValueNode {
  readonly name: string;
  readonly value?: ExpressionNode;
}

export interface InsertNode extends Located {
  readonly kind: 'insert';
  readonly name: NameParts;
  readonly overwrite: boolean;
  readonly partition: readonly PartitionValueNode[];
  readonly columns?: readonly string[];
  readonly byName: boolean;
  readonly query: QueryNode;
}

/** `INSERT OVERWRITE DIRECTORY`. The path may be among the options instead. */
export interface InsertDirectoryNode extends Located {
  readonly kind: 'insertDirectory';
  readonly path?: string;
  readonly format: string;
  readonly options: SourceNode['options'];
  readonly query: QueryNode;
}

export interface DropNode extends Located {
  readonly kind: 'drop';
  readonly object: 'table' | 'view' | 'database';
  readonly name: NameParts;
  readonly ifExists: boolean;
  readonly cascade: boolean;
}

export interface TruncateNode extends Located {
  readonly kind: 'truncate';
  readonly name: NameParts;
  readonly partition?: readonly PartitionValueNode[];
}

export interface RefreshNode extends Located {
  readonly kind: 'refresh';
  readonly name: NameParts;
}

export interface UseNode extends Located {
  readonly kind: 'use';
  readonly name: NameParts;
}

/** `SET key = value` and `SET TIME ZONE`. With no value it shows the key, and with no key, all. */
export interface SetNode extends Located {
  readonly kind: 'set';
  readonly key?: string;
  readonly value?: string;
  /** `SET -v`. */
  readonly verbose?: boolean;
}

export interface ResetNode extends Located {
  readonly kind: 'reset';
  readonly key?: string;
}

export type CacheNode = Located & { readonly name: NameParts } & (
    | { readonly kind: 'cache'; readonly lazy: boolean; readonly query?: QueryNode }
    | { readonly kind: 'uncache'; readonly ifExists: boolean }
  );

export interface ClearCacheNode extends Located {
  readonly kind: 'clearCache';
}

export interface ShowNode extends Located {
  readonly kind: 'show';
  readonly object:
    | 'catalogs'
    | 'databases'
    | 'currentDatabase'
    | 'tables'
    | 'views'
    | 'functions'
    | 'userFunctions'
    | 'systemFunctions'
    | 'columns'
    | 'partitions'
    | 'properties'
    | 'createTable';
  /** The database or the table that is looked into. */
  readonly name?: NameParts;
  /** Alternatives split by `|`, in which `*` matches anything. */
  readonly pattern?: string;
}

export interface DescribeNode extends Located {
  readonly kind: 'describe';
  readonly object: 'table' | 'database' | 'function';
  readonly name: NameParts;
  readonly column?: NameParts;
  readonly extended: boolean;
}

export interface DescribeQueryNode extends Located {
  readonly kind: 'describeQuery';
  readonly query: QueryNode;
}

export interface ExplainNode extends Located {
  readonly kind: 'explain';
  readonly mode: 'simple' | 'extended' | 'formatted' | 'codegen' | 'cost';
  readonly statement: Statement;
}
