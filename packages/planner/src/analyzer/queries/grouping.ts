/** An aggregation, and how expressions over its input become expressions over its groups. */
import { SparkError } from '@firesteel/base';
import { BIGINT, INT, TINYINT, toExact } from '@firesteel/columnar';
import { literal, newColumn } from '../../expression/build';
import type { Column, Expression } from '../../expression/nodes';
import { mapAggregateCall, mapOperands } from '../../expression/traverse';
import { passThrough } from '../../plan/build';
import type { Aggregate, AggregateItem, Assignment, Plan } from '../../plan/nodes';
import { idsOf, outputOf } from '../../plan/output';
import { outerReferencesOf, substitute, substituteOuter } from '../../plan/references';
import { Builder } from '../expressions/builder';
import { ofKind, type Deferred } from '../expressions/deferrals';
import { meaningOf } from '../expressions/meaning';
import { misplacedError } from '../expressions/placement';
import type { Site } from '../expressions/site';
import type { Resolved } from '../resolved';
import type { Scope } from '../scope';
import { addTimeWindow } from './time-windows';

const MAX_GROUPING_KEYS = 64;

/** What grouping sets put under the aggregation: a copy of each row for each set. */
interface Expansion {
  readonly plan: Plan;
  /** The input's columns above it, by their ids below it. */
  readonly copies: ReadonlyMap<number, Column>;
  /** Has a bit for each key that is not in the row's set. The first key's is the highest. */
  readonly mask: Column;
  /** Tells apart sets that have the same keys. */
  readonly index: Column;
}

export class Grouping {
  readonly input: Resolved;
  /** By meaning, in the order written. */
  private readonly keys = new Map<string, Assignment>();
  private readonly inputIds: ReadonlySet<number>;
  private readonly expansion?: Expansion;
  private readonly mask?: Expression;

  /** `sets` hold indexes into `keyExpressions`. `site` is that of the select list. */
  constructor(
    input: Resolved,
    readonly keyExpressions: readonly Expression[],
    sets: readonly (readonly number[])[] | undefined,
    readonly site: Site,
  ) {
    this.input = { scope: input.scope, plan: addTimeWindow(input.plan, keyExpressions, site) };
    this.inputIds = idsOf(outputOf(this.input.plan));
    for (const expression of keyExpressions) {
      const isColumn = expression.kind === 'column';
      const column =
        isColumn && !sets && this.inputIds.has(expression.id)
          ? { ...expression, position: undefined }
          : newColumn(isColumn ? expression.name : 'key', expression.type);
      const meaning = meaningOf(expression);
      if (!this.keys.has(meaning)) this.keys.set(meaning, { column, expression });
    }
    // The empty set alone is no GROUP BY at all, so it gives a row even for no input.
    const isTotal = sets?.length === 1 && keyExpressions.length === 0;
    this.expansion = sets && !isTotal ? this.expand(sets) : undefined;
    this.mask = isTotal ? literal(BIGINT, 0) : this.expansion?.mask;
  }

  /** The aggregation, with every aggregate that the expressions need. */
  plan(expressions: readonly Expression[]): Aggregate {
    const { expansion } = this;
    const keys = [...this.keys.values()];
    return {
      kind: 'aggregate',
      input: expansion?.plan ?? this.input.plan,
      keys: expansion
        ? [...keys.map((key) => key.column), expansion.mask, expansion.index].map(passThrough)
        : keys,
      aggregates: this.aggregatesIn(expressions),
    };
  }

  aggregatesIn(expressions: readonly Expression[]): AggregateItem[] {
    const needed = this.site.deferrals.neededBy(expressions);
    const replacements = new Map<number, Expression>(this.expansion?.copies);
    for (const call of ofKind(needed, 'grouping')) {
      replacements.set(call.columns[0].id, this.describeSet(call));
    }
    return ofKind(needed, 'aggregate').map(({ columns, call }) => ({
      column: columns[0],
      call: mapAggregateCall(call, (operand) => substitute(operand, replacements)),
    }));
  }

  /** The columns of the input that are keys. */
  keyScope(): Scope {
    return this.input.scope
      .filter(({ column }) => this.keyFor(column) !== undefined)
      .map((binding) => ({ ...binding, column: this.keyFor(binding.column)! }));
  }

  /** Replaces keys by their columns. Any other use of the input is an error. */
  readonly rewrite = (expression: Expression): Expression => {
    return this.rewriteWhole(expression, (column) => {
      throw this.ungroupedError(column);
    });
  };

  /** The columns of the input that an expression reads outside any key or aggregate. */
  ungroupedIn(expression: Expression): Column[] {
    const found: Column[] = [];
    this.rewriteWhole(expression, (column) => void found.push(column));
    return found;
  }

  private keyFor(expression: Expression): Column | undefined {
    return this.keys.size > 0 ? this.keys.get(meaningOf(expression))?.column : undefined;
  }

  private rewriteWhole(whole: Expression, onUngrouped: (column: Column) => void): Expression {
    const visit = (node: Expression): Expression => {
      // A function may need a literal as it is, whether or not it is a key as well.
      if (node.kind === 'literal' && !(this.expansion && node === whole)) return node;
      const key = this.keyFor(node);
      if (key) return key;
      const deferred = this.site.deferrals.behind(node);
      if (deferred?.kind === 'grouping') return this.describeSet(deferred);
      if (node.kind === 'column' && this.inputIds.has(node.id)) onUngrouped(node);
      const rewritten = mapOperands(node, visit);
      if (rewritten.kind !== 'subquery') return rewritten;
      const outer = [...outerReferencesOf(rewritten.plan)];
      const replacements = new Map(outer.map(([id, column]) => [id, visit(column)]));
      return { ...rewritten, plan: substituteOuter(rewritten.plan, replacements) };
    };
    return visit(whole);
  }

  private ungroupedError({ name, position }: Column): SparkError {
    const advice = `Group by it, or use an aggregate such as \`any_value(${name})\`.`;
    const [condition, reason] =
      this.keys.size > 0
        ? ['MISSING_AGGREGATION', `\`${name}\` is not among the keys of GROUP BY.`]
        : ['MISSING_GROUP_BY', `\`${name}\` has many values, and the query gives one row.`];
    return new SparkError(condition, `${reason} ${advice}`, { position });
  }

  private expand(sets: readonly (readonly number[])[]): Expansion {
    if (this.keys.size > MAX_GROUPING_KEYS) {
      const reason = `Grouping sets can have at most ${MAX_GROUPING_KEYS} keys.`;
      throw new SparkError('GROUPING_SIZE_LIMIT_EXCEEDED', reason);
    }
    const columns = outputOf(this.input.plan);
    const copies = new Map(columns.map(({ id, name, type }) => [id, newColumn(name, type)]));
    const [mask, index] = [newColumn('grouping_id', BIGINT), newColumn('grouping_set', INT)];
    const keys = [...this.keys];
    const projections = sets.map((set, i) => {
      const members = new Set(set.map((member) => meaningOf(this.keyExpressions[member])));
      const values = keys.map(([meaning, { expression }]) => {
        return members.has(meaning) ? expression : literal(expression.type, null);
      });
      const bits = keys.reduce((sum, [meaning]) => sum * 2n + (members.has(meaning) ? 0n : 1n), 0n);
      const id = literal(BIGINT, toExact(BigInt.asIntN(64, bits)));
      return [...columns, ...values, id, literal(INT, i)];
    });
    const output = [...copies.values(), ...keys.map(([, key]) => key.column), mask, index];
    return {
      plan: { kind: 'expand', input: this.input.plan, output, projections },
      copies,
      mask,
      index,
    };
  }

  /** Spells out a call of `grouping` or `grouping_id`. */
  private describeSet(call: Deferred<'grouping'>): Expression {
    const { mask } = this;
    if (!mask) throw misplacedError(call, 'GROUP BY');
    const meanings = [...this.keys.keys()];
    const places = call.args.map((argument) => meanings.indexOf(meaningOf(argument)));
    const { position } = call;
    if (call.name === 'grouping_id') {
      const isComplete =
        places.length === meanings.length && places.every((place, i) => place === i);
      if (isComplete || places.length === 0) return mask;
      const reason = '`grouping_id` takes no arguments, or all the keys of GROUP BY in order.';
      throw new SparkError('GROUPING_ID_COLUMN_MISMATCH', reason, { position });
    }
    if (places[0] < 0) {
      const reason = 'The argument of `grouping` must be one of the keys of GROUP BY.';
      throw new SparkError('GROUPING_COLUMN_MISMATCH', reason, { position });
    }
    const builder = new Builder(this.site, call);
    const shifted = builder.call('shiftright', mask, literal(INT, meanings.length - 1 - places[0]));
    return builder.cast(builder.call('&', shifted, literal(BIGINT, 1)), TINYINT);
  }
}
