/** The items of a select list, resolved over its input's rows. */
import { locate, SparkError } from '@firesteel/base';
import { newColumn } from '../../expression/build';
import type { Column, Expression } from '../../expression/nodes';
import { project } from '../../plan/build';
import type { Assignment, Plan } from '../../plan/nodes';
import type { ExpressionNode } from '../../syntax';
import type { Context } from '../context';
import { isTimeWindow } from '../expressions/calls';
import { ofKind, type Deferred } from '../expressions/deferrals';
import { columnName } from '../expressions/naming';
import { resolveExpression } from '../expressions/resolve';
import { siteIn, type Site } from '../expressions/site';
import { asItStands, expandStar, type NamedExpression } from '../expressions/stars';
import { findCallee, givesRows } from '../expressions/user-functions';
import { bind, Scope, type Binding } from '../scope';
import type { Stages } from './stages';

export interface SelectItem {
  readonly binding: Binding;
  readonly expression: Expression;
  /** False for a column of the input or of a generator, which is passed on as it is. */
  readonly isComputed: boolean;
}

export function kept(binding: Binding): SelectItem {
  return { binding, expression: binding.column, isComputed: false };
}

export class SelectList {
  readonly items: SelectItem[] = [];
  readonly site: Site;
  private readonly scopes: Scope[];
  private readonly aliases = new Map<string, Column[]>();
  private inputById?: Map<number, Binding>;

  constructor(
    private readonly input: Scope,
    context: Context,
  ) {
    this.scopes = [input];
    this.site = { ...siteIn(context), scopes: this.scopes, aliases: this.aliases };
  }

  get expressions(): Expression[] {
    return this.items.map((item) => item.expression);
  }

  /** Adds what one written item stands for: any number of columns. */
  add(node: ExpressionNode): void {
    try {
      if (node.kind === 'star') for (const item of expandStar(node, this.site)) this.push(item);
      else if (isGenerator(withoutAlias(node), this.site.context)) this.addGenerator(node);
      else this.addExpression(node);
    } catch (error) {
      throw locate(error, node.position);
    }
  }

  /** Lets the items name a key of GROUP BY as `window` or `session_window`, if it is one. */
  offerKey(key: ExpressionNode): void {
    if (key.kind !== 'call' || !isTimeWindow(key.name)) return;
    const column = resolveExpression(key, this.site) as Column;
    this.scopes.push(Scope.of([column]));
  }

  keep(binding: Binding): void {
    this.push(asItStands(binding));
  }

  private addExpression(node: ExpressionNode): void {
    const expression = resolveExpression(node, this.site);
    this.refuseGeneratorsIn([expression]);
    const isReference = ['name', 'frameColumn', 'columnAt'].includes(node.kind);
    const binding =
      isReference && expression.kind === 'column' ? this.bindingOf(expression) : undefined;
    this.push({ name: columnName(node, this.site.context), expression, binding });
  }

  private addGenerator(node: ExpressionNode): void {
    const first = resolveExpression(withoutAlias(node), this.site);
    const { columns, args } = this.site.deferrals.behind(first) as Deferred<'generator'>;
    this.refuseGeneratorsIn(args);
    const names = node.kind === 'alias' ? node.names : undefined;
    for (const binding of nameGenerated(columns, names)) {
      this.items.push(kept(binding));
      this.addAlias(binding);
    }
  }

  private push({ name, expression, binding }: NamedExpression): void {
    if (binding) {
      const named = binding.name === name ? binding : { ...binding, name };
      this.items.push({ binding: named, expression, isComputed: false });
      return;
    }
    const column = newColumn(name, expression.type);
    this.site.deferrals.add({ kind: 'value', expression }, [column]);
    this.items.push({ binding: bind(column), expression, isComputed: true });
    this.addAlias(bind(column));
  }

  private addAlias({ name, column }: Binding): void {
    const key = name.toLowerCase();
    if (this.aliases.has(key)) this.aliases.get(key)!.push(column);
    else this.aliases.set(key, [column]);
  }

  /** But for the columns of earlier items, which an alias may name. */
  private refuseGeneratorsIn(expressions: readonly Expression[]): void {
    const nested = ofKind(this.site.deferrals.directlyIn(expressions), 'generator').find(
      ({ columns }) => !this.items.some(({ binding }) => binding.column === columns[0]),
    );
    if (!nested) return;
    throw new SparkError(
      'UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS',
      'A generator must be a whole item of the select list. Use its result in an outer query.',
      { position: nested.position },
    );
  }

  private bindingOf({ id }: Column): Binding | undefined {
    this.inputById ??= new Map(this.input.all.toReversed().map((it) => [it.column.id, it]));
    return this.inputById.get(id);
  }
}

export function withoutAlias(node: ExpressionNode): ExpressionNode {
  return node.kind === 'alias' ? withoutAlias(node.operand) : node;
}

export function isGenerator(node: ExpressionNode, { catalog }: Context): boolean {
  if (node.kind !== 'call' || isTimeWindow(node.name)) return false;
  return givesRows(findCallee(node, catalog));
}

export function nameGenerated(columns: readonly Column[], names?: readonly string[]): Binding[] {
  if (names && names.length !== columns.length) {
    throw new SparkError(
      'UDTF_ALIAS_NUMBER_MISMATCH',
      `The generator gives ${columns.length} columns, and there are ${names.length} names for them.`,
    );
  }
  return columns.map((column, i) => ({ ...bind(column), name: names?.[i] ?? column.name }));
}

/** Computes the items and drops every other column. */
export function projectItems(items: readonly SelectItem[], stages: Stages): Plan {
  const pending = items.filter(({ binding }) => !stages.has(binding.column.id));
  const prepared = stages.prepare(pending.map((item) => item.expression));
  const expressions = new Map(pending.map((item, i) => [item, prepared[i]]));
  const assignments = new Map<number, Assignment>();
  for (const item of items) {
    const { column } = item.binding;
    // A later item that names this one has had it computed by now.
    const expression = stages.has(column.id) ? column : expressions.get(item)!;
    assignments.set(column.id, { column, expression });
  }
  return project(stages.plan, [...assignments.values()]);
}
