/** The unresolved logical plan, which the SQL grammar and the DataFrame API both build. */
import type { StructType } from '@firesteel/columnar';
import type { Catalog } from '../catalog';
import type {
  CallNode,
  ExpressionNode,
  FrameColumnNode,
  Located,
  NameNode,
  NameParts,
  SortKeyNode,
} from './expressions';
import type { BySchemaNode, ConformNode, DeferredNode } from './frames';

export type QueryNode =
  | OneRowNode
  | TableNode
  | SourceNode
  | BoundNode
  | FrameNode
  | ValuesNode
  | TableFunctionNode
  | SelectNode
  | FilterNode
  | JoinNode
  | SetOperationNode
  | SortNode
  | LimitNode
  | DistinctNode
  | TableAliasNode
  | WithNode
  | LateralViewNode
  | PivotNode
  | UnpivotNode
  | SampleNode
  | RepartitionNode
  | HintNode
  | PipeNode
  | WithColumnsNode
  | DropColumnsNode
  | RenameColumnsNode
  | BySchemaNode
  | DeferredNode
  | ConformNode;

interface Unary extends Located {
  readonly input: QueryNode;
}

/** What a `SELECT` with no `FROM` reads. */
export interface OneRowNode extends Located {
  readonly kind: 'oneRow';
}

/** A CTE, a view or a table. Failing those, ``parquet.`path` `` names files. */
export interface TableNode extends Located {
  readonly kind: 'table';
  readonly name: NameParts;
}

/** Files or another data source: `spark.read`, `USING ... OPTIONS`, or `FROM 'file.csv'`. */
export interface SourceNode extends Located {
  readonly kind: 'source';
  /** Absent for `FROM 'file.csv'`, where the path tells the format. */
  readonly format?: string;
  readonly paths: readonly string[];
  /** Keys are in lower case. */
  readonly options: ReadonlyMap<string, string>;
  readonly schema?: StructType;
}

/** A relation whose names are bound already, such as an RDD or an Arrow table. */
export interface BoundNode extends Located {
  readonly kind: 'bound';
  /** Whoever made the node knows how to turn this into a `Relation`. */
  readonly relation: object;
}

/** A DataFrame: a query and the catalog that its names are bound to. It is analyzed only once. */
export interface FrameNode extends Located {
  readonly kind: 'frame';
  readonly query: QueryNode;
  readonly catalog: Catalog;
}

/** `VALUES`. Its columns are `col1`, `col2` and so on, unless `columns` names them. */
export interface ValuesNode extends Located {
  readonly kind: 'values';
  readonly rows: readonly (readonly ExpressionNode[])[];
  readonly columns?: readonly string[];
}

/** `range(10)` or `explode(a)` in a `FROM` clause. */
export interface TableFunctionNode extends Located {
  readonly kind: 'tableFunction';
  readonly call: CallNode;
}

/**
 * A select list with the clauses that see it. `WHERE` is a filter below it, and `ORDER BY` a sort
 * above it. It aggregates if it has `groupBy` or `having`, or if an item holds an aggregate.
 */
export interface SelectNode extends Unary {
  readonly kind: 'select';
  readonly items: readonly ExpressionNode[];
  readonly groupBy?: GroupByNode;
  readonly having?: ExpressionNode;
  readonly qualify?: ExpressionNode;
  readonly distinct?: boolean;
  /** The pipe operator that was written. Only `AGGREGATE` may aggregate, and it must. */
  readonly pipe?: 'SELECT' | 'EXTEND' | 'AGGREGATE';
}

export interface GroupByNode extends Located {
  /** Every key. `GROUP BY ALL` is the one name `ALL`, as a column of that name comes first. */
  readonly keys: readonly ExpressionNode[];
  /**
   * `GROUPING SETS`, with `ROLLUP` and `CUBE` multiplied out. Each set is a list of indexes into
   * `keys`, which may then hold the same expression more than once.
   */
  readonly sets?: readonly (readonly number[])[];
}

export interface FilterNode extends Unary {
  readonly kind: 'filter';
  readonly condition: ExpressionNode;
}

export interface JoinNode extends Located {
  readonly kind: 'join';
  readonly type: 'inner' | 'cross' | 'left' | 'right' | 'full' | 'semi' | 'anti';
  readonly left: QueryNode;
  readonly right: QueryNode;
  readonly condition?: ExpressionNode;
  readonly using?: readonly string[];
  readonly natural?: boolean;
  /** The right side may refer to the left's columns. */
  readonly lateral?: boolean;
}

/** A chain of unions is one node. In a recursive CTE, its last input is the recursive one. */
export interface SetOperationNode extends Located {
  readonly kind: 'setOperation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  /** Two, or for a union two or more. */
  readonly inputs: readonly QueryNode[];
  /** `unionByName`. */
  readonly byName?: { readonly allowMissingColumns: boolean };
}

/** `ORDER BY ALL` is the one name `ALL`, as a column of that name comes first. */
export interface SortNode extends Unary {
  readonly kind: 'sort';
  readonly keys: readonly SortKeyNode[];
  /** False for `SORT BY`, which sorts each partition. */
  readonly global: boolean;
}

export interface LimitNode extends Unary {
  readonly kind: 'limit';
  readonly limit?: ExpressionNode;
  readonly offset?: ExpressionNode;
}

/** `distinct()`, or with `columns`, `dropDuplicates(columns)`. */
export interface DistinctNode extends Unary {
  readonly kind: 'distinct';
  readonly columns?: readonly string[];
}

/**
 * `AS t(a, b)`, `df.alias('t')`, or with `columns` alone, `df.toDF('a', 'b')`. A subquery in `FROM`
 * always has one, so that no clause outside it sees into it.
 */
export interface TableAliasNode extends Unary {
  readonly kind: 'tableAlias';
  readonly name?: string;
  readonly columns?: readonly string[];
}

export interface WithNode extends Unary {
  readonly kind: 'with';
  readonly recursive: boolean;
  readonly definitions: readonly CteNode[];
}

export interface CteNode extends Located {
  readonly name: string;
  readonly columns?: readonly string[];
  readonly query: QueryNode;
  /** `MAX RECURSION LEVEL n`. */
  readonly maxDepth?: number;
}

export interface LateralViewNode extends Unary {
  readonly kind: 'lateralView';
  readonly call: CallNode;
  readonly outer: boolean;
  readonly name?: string;
  readonly columns?: readonly string[];
}

export interface PivotNode extends Unary {
  readonly kind: 'pivot';
  /** Absent in SQL, where the keys are the columns that the pivot does not mention. */
  readonly groupBy?: readonly ExpressionNode[];
  /** One column, or a row constructor of several. */
  readonly column: ExpressionNode;
  /** Each may have an alias, as may each aggregate. */
  readonly values: readonly ExpressionNode[];
  readonly aggregates: readonly ExpressionNode[];
}

export interface UnpivotNode extends Unary {
  readonly kind: 'unpivot';
  /** The columns to keep. If absent, they are those that `groups` does not mention. */
  readonly ids?: readonly ExpressionNode[];
  /** Each gives one row. If absent, there is one for each column that is not in `ids`. */
  readonly groups?: readonly UnpivotGroupNode[];
  readonly nameColumn: string;
  readonly valueColumns: readonly string[];
  readonly includeNulls: boolean;
}

export interface UnpivotGroupNode {
  readonly columns: readonly ExpressionNode[];
  readonly alias?: string;
}

/** `TABLESAMPLE (n ROWS)` is a limit, and not one of these. */
export interface SampleNode extends Unary {
  readonly kind: 'sample';
  readonly fraction: number;
  readonly withReplacement: boolean;
  /** For `randomSplit`: the share of rows that goes to the samples before this one. */
  readonly skipped?: number;
  readonly seed?: number;
}

/** `repartition`, `repartitionByRange`, `repartitionById`, `coalesce` or `DISTRIBUTE BY`. */
export interface RepartitionNode extends Unary {
  readonly kind: 'repartition';
  /** A `hash` with no keys deals the rows out evenly. Only `range` heeds the keys' directions. */
  readonly method: 'hash' | 'range' | 'coalesce' | 'id';
  readonly count?: number;
  readonly keys: readonly SortKeyNode[];
}

export interface HintNode extends Unary {
  readonly kind: 'hint';
  readonly name: string;
  readonly args: readonly ExpressionNode[];
}

/** The input of a pipe operator. Only its output is visible above it, with its table aliases. */
export interface PipeNode extends Unary {
  readonly kind: 'pipe';
}

/** Replaces the columns of these names where they stand, and appends the rest. */
export interface WithColumnsNode extends Unary {
  readonly kind: 'withColumns';
  readonly columns: readonly { readonly name: string; readonly value: ExpressionNode }[];
  /** The pipe operator `SET`: each column must exist. */
  readonly pipe?: 'SET';
}

export interface DropColumnsNode extends Unary {
  readonly kind: 'dropColumns';
  /** A string drops every column of that very name. */
  readonly columns: readonly (string | NameNode | FrameColumnNode)[];
  /** The pipe operator `DROP`: each column must exist, and may be a field. */
  readonly pipe?: 'DROP';
}

/** `withColumnsRenamed`, in order. A name that matches no column is passed over. */
export interface RenameColumnsNode extends Unary {
  readonly kind: 'renameColumns';
  readonly renames: readonly (readonly [from: string, to: string])[];
}
