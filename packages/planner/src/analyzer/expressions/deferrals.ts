/**
 * Some parts of an expression need a plan node of their own: aggregates, windows, generators, and
 * aliases that other expressions name. Each is replaced by a column, and noted here until the
 * clause that holds it adds the node, or refuses it.
 */
import type { SourcePosition } from '@firesteel/base';
import { mapAggregateCall } from '../../expression/traverse';
import type { AggregateCall, Column, Expression, SortKey } from '../../expression/nodes';
import type { Generate, WindowItem } from '../../plan/nodes';
import { referencesOf } from '../../plan/references';

type GeneratorCall = Pick<Generate, 'name' | 'args' | 'outer'>;

export type Computation =
  | { readonly kind: 'value'; readonly expression: Expression }
  | { readonly kind: 'aggregate'; readonly call: AggregateCall }
  | { readonly kind: 'grouping'; readonly name: string; readonly args: readonly Expression[] }
  | ({ readonly kind: 'generator' } & GeneratorCall)
  | ({ readonly kind: 'timeWindow' } & GeneratorCall)
  | ({
      readonly kind: 'window';
      readonly partitionBy: readonly Expression[];
      readonly orderBy: readonly SortKey[];
    } & Omit<WindowItem, 'column'>);

export type DeferredKind = Computation['kind'];

export type Deferred<Kind extends DeferredKind = DeferredKind> = Extract<
  Computation,
  { kind: Kind }
> & {
  readonly columns: readonly Column[];
  /** What must be computed first. */
  readonly needs: readonly Deferred[];
  /** One more than the greatest of its needs'. */
  readonly level: number;
  readonly position?: SourcePosition;
};

export class Deferrals {
  private readonly byColumn = new Map<number, Deferred>();
  /** The columns of aggregates, by their meaning, so that each is computed once. */
  readonly aggregates = new Map<string, Column>();
  /** Likewise the time window, of which there can be only one. */
  timeWindow?: { readonly meaning: string; readonly column: Column };

  add(computation: Computation, columns: readonly Column[], position?: SourcePosition): void {
    const needs = this.directlyIn(operandsOf(computation));
    const level = needs.reduce((highest, need) => Math.max(highest, need.level), 0) + 1;
    const deferred = { ...computation, columns, needs, level, position };
    for (const { id } of columns) this.byColumn.set(id, deferred);
  }

  /** What the expression stands for, if it is one of these columns. */
  behind(expression: Expression): Deferred | undefined {
    return expression.kind === 'column' ? this.byColumn.get(expression.id) : undefined;
  }

  directlyIn(expressions: readonly Expression[]): Deferred[] {
    if (this.byColumn.size === 0) return [];
    const ids = [...referencesOf(expressions).keys()];
    return [...new Set(ids.flatMap((id) => this.byColumn.get(id) ?? []))];
  }

  /** All that some expressions need, at any remove, but for what is `done` and what that needs. */
  neededBy(expressions: readonly Expression[], done?: (each: Deferred) => boolean): Deferred[] {
    const isPending = (each: Deferred): boolean => !done?.(each);
    const found = new Set(this.directlyIn(expressions).filter(isPending));
    for (const { needs } of found) needs.filter(isPending).forEach((need) => found.add(need));
    return [...found];
  }

  /** The first thing of some kinds that the expressions need. */
  find(expressions: readonly Expression[], ...kinds: DeferredKind[]): Deferred | undefined {
    return this.neededBy(expressions).find((each) => kinds.includes(each.kind));
  }
}

export function ofKind<Kind extends DeferredKind>(
  all: readonly Deferred[],
  kind: Kind,
): Deferred<Kind>[] {
  return all.filter((each) => each.kind === kind) as unknown as Deferred<Kind>[];
}

export function operandsOfCall(call: AggregateCall): Expression[] {
  const operands: Expression[] = [];
  mapAggregateCall(call, (operand) => {
    operands.push(operand);
    return operand;
  });
  return operands;
}

export function operandsOf(computation: Computation): readonly Expression[] {
  switch (computation.kind) {
    case 'value':
      return [computation.expression];
    case 'aggregate':
      return operandsOfCall(computation.call);
    case 'grouping':
    case 'generator':
    case 'timeWindow':
      return computation.args;
    case 'window': {
      const { call, partitionBy, orderBy } = computation;
      return [...operandsOfCall(call), ...partitionBy, ...orderBy.map((key) => key.expression)];
    }
  }
}
