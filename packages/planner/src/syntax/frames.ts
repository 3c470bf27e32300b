/** The steps of DataFrames that cannot be written down until something is known of their input. */
import type { DataType, Field } from '@firesteel/columnar';
import type { ColumnAtNode, ExpressionNode, Located } from './expressions';
import type { FrameNode, QueryNode } from './queries';

export interface InputColumn {
  readonly name: string;
  readonly type: DataType;
  readonly node: ColumnAtNode;
}

/** What a step can ask about its input. */
export interface InputSchema {
  readonly columns: readonly InputColumn[];
  typeOf(expression: ExpressionNode): DataType;
  /** The column that an expression names, unless it is a field or is computed. */
  columnOf(expression: ExpressionNode): InputColumn | undefined;
}

/** A step such as `fillna`, which depends on the columns of its input. */
export interface BySchemaNode extends Located {
  readonly kind: 'bySchema';
  readonly input: FrameNode;
  /** The query may read `input`, and nothing else. */
  readonly build: (schema: InputSchema) => QueryNode;
}

/** A step such as `transpose`, which depends on rows. Whoever made the node fetches them. */
export interface DeferredNode extends Located {
  readonly kind: 'deferred';
  readonly load: () => Promise<QueryNode>;
}

/** Picks columns and struct fields by name, in the order and with the types of `fields`. */
export interface ConformNode extends Located {
  readonly kind: 'conform';
  readonly input: QueryNode;
  readonly fields: readonly Field[];
  /** `to` casts as INSERT does, and fills in nulls. `as` only widens, and fills in nothing. */
  readonly method: 'to' | 'as';
}
