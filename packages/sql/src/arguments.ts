import type { ExpressionNode, QueryNode } from '@firesteel/planner';

/** What a parameter stands for: a value, or a table. It is never read as SQL text. */
export type Argument = ExpressionNode | { readonly kind: 'relation'; readonly query: QueryNode };

export interface ParseOptions {
  /** For `:name`. */
  readonly named?: ReadonlyMap<string, Argument>;
  /** For each `?`, in order. */
  readonly positional?: readonly Argument[];
  /** Folds a constant expression of type STRING, for `IDENTIFIER(...)` over more than a literal. */
  readonly evaluateText?: (expression: ExpressionNode) => string | null;
}
