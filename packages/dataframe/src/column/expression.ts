import { inspect } from 'node:util';
import { SparkError } from '@firesteel/base';
import { expressionName, type ExpressionNode, type SortKeyNode } from '@firesteel/planner';
import { wrongArgument } from '../arguments';
import { callNode, literalNode, nameNode } from './nodes';

export type Direction = Omit<SortKeyNode, 'expression'>;

/** The state of a `Column`. Its methods are added by topic, in the classes that extend this. */
export abstract class ColumnCore<out Value, out Name extends string, out Needs> {
  /** For the compiler only: it does not exist at run time. */
  declare readonly '~types': { readonly value: Value; readonly name: Name; readonly needs: Needs };

  /** @internal */
  constructor(
    /** @internal */ readonly node: ExpressionNode,
    /** @internal */ readonly direction?: Direction,
  ) {}

  toString(): string {
    return `Column<'${expressionName(this.node)}'>`;
  }

  /** Stops `col('a') > 1` and `col('a') + 1`, which JavaScript would quietly get wrong. */
  valueOf(): never {
    throw new SparkError(
      'CANNOT_CONVERT_COLUMN_INTO_BOOL',
      "JavaScript's operators do not work on a Column. Use its methods, such as .gt(1), .plus(1) and .and(other).",
    );
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }

  /**
   * Another Column. `never` lets each method state its own type.
   * @internal
   */
  protected derive(node: ExpressionNode, direction?: Direction): never {
    return Reflect.construct(this.constructor, [node, direction]) as never;
  }

  /** @internal */
  protected call(name: string, ...operands: unknown[]): never {
    return this.derive(callNode(name, ...[this, ...operands].map(operandNode)));
  }
}

export function isColumn(value: unknown): value is ColumnCore<unknown, string, unknown> {
  return value instanceof ColumnCore;
}

/** The node of a Column or a constant. */
export function operandNode(operand: unknown): ExpressionNode {
  if (!isColumn(operand)) return literalNode(operand);
  if (!operand.direction) return operand.node;
  const reason = `${operand.toString()} has a sort order, which only orderBy and sort take.`;
  throw new SparkError('UNSUPPORTED_FEATURE.SORT_ORDER_AS_VALUE', reason);
}

/** The node of a Column or a column's name. */
export function columnNode(column: unknown): ExpressionNode {
  if (typeof column === 'string') return nameNode(column);
  if (isColumn(column)) return operandNode(column);
  throw wrongArgument('NOT_COLUMN_OR_STR', 'column', 'a Column or a name', column);
}

export function expectColumn(name: string, value: unknown): ExpressionNode {
  if (isColumn(value)) return operandNode(value);
  throw wrongArgument('NOT_COLUMN', name, "a Column, such as col('a') or lit(1)", value);
}
