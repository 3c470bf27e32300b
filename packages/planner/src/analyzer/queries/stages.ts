/** Adds the plan nodes that compute deferred columns. */
import type { Expression } from '../../expression/nodes';
import {
  fingerprint,
  mapAggregateCall,
  mapSortKeys,
  type ExpressionRule,
} from '../../expression/traverse';
import { extend } from '../../plan/build';
import type { FrameBound, Plan, Window, WindowItem } from '../../plan/nodes';
import { idsOf, outputOf } from '../../plan/output';
import { ofKind, type Deferrals, type Deferred } from '../expressions/deferrals';
import { misplacedError } from '../expressions/placement';
import type { Grouping } from './grouping';

export class Stages {
  private readonly computed: Set<number>;
  private readonly rewrite: ExpressionRule;

  /** `grouping` is present if the plan's rows are groups. */
  constructor(
    public plan: Plan,
    private readonly deferrals: Deferrals,
    grouping?: Grouping,
  ) {
    // A time window that is a key has been computed below the aggregation.
    this.computed = idsOf([...outputOf(plan), ...(grouping ? outputOf(grouping.input.plan) : [])]);
    this.rewrite = grouping?.rewrite ?? ((expression) => expression);
  }

  has(id: number): boolean {
    return this.computed.has(id);
  }

  /** Computes all that some expressions need, and returns them ready for a node above `plan`. */
  prepare(expressions: readonly Expression[]): Expression[] {
    const needed = this.deferrals.neededBy(expressions, ({ columns }) => this.has(columns[0].id));
    const levels: Deferred[][] = [];
    for (const deferred of needed) (levels[deferred.level] ??= []).push(deferred);
    levels.forEach((level) => this.addLevel(level));
    return expressions.map(this.rewrite);
  }

  private addLevel(level: readonly Deferred[]): void {
    const { rewrite } = this;
    const stray = level.find(({ kind }) => kind === 'aggregate');
    if (stray) throw misplacedError(stray, 'this clause');
    for (const { name, args, outer, columns } of [
      ...ofKind(level, 'timeWindow'),
      ...ofKind(level, 'generator'),
    ]) {
      const input = this.plan;
      this.plan = { kind: 'generate', input, name, args: args.map(rewrite), outer, columns };
    }
    for (const window of this.groupWindows(ofKind(level, 'window'))) {
      this.plan = { ...window, kind: 'window', input: this.plan };
    }
    const values = ofKind(level, 'value').map(({ columns, expression }) => {
      return { column: columns[0], expression: rewrite(expression) };
    });
    this.plan = extend(this.plan, values);
    // A call of `grouping` is never a column: `rewrite` spells it out.
    for (const { columns } of level) for (const { id } of columns) this.computed.add(id);
  }

  /** Calls over the same partitions and order share a node, and so a sort. */
  private groupWindows(calls: readonly Deferred<'window'>[]): Omit<Window, 'kind' | 'input'>[] {
    const { rewrite } = this;
    const rewriteBound = (bound: FrameBound): FrameBound => {
      if (bound.kind !== 'value') return bound;
      return { ...bound, key: rewrite(bound.key), value: rewrite(bound.value) };
    };
    const windows = new Map<
      string,
      Pick<Window, 'partitionBy' | 'orderBy'> & { items: WindowItem[] }
    >();
    for (const each of calls) {
      const partitionBy = each.partitionBy.map(rewrite);
      const orderBy = mapSortKeys(each.orderBy, rewrite);
      const key = JSON.stringify([
        partitionBy.map(fingerprint),
        orderBy.map((it) => [fingerprint(it.expression), it.descending, it.nullsFirst]),
      ]);
      if (!windows.has(key)) windows.set(key, { partitionBy, orderBy, items: [] });
      windows.get(key)!.items.push({
        column: each.columns[0],
        call: mapAggregateCall(each.call, rewrite),
        start: rewriteBound(each.start),
        end: rewriteBound(each.end),
      });
    }
    return [...windows.values()];
  }
}
