/** The functions that take a function. It is called once, with Columns, to build an expression. */
import type { ExpressionNode } from '@firesteel/planner';
import { expectFunction } from '../arguments';
import { Column } from '../column/column';
import { columnNode, expectColumn, operandNode } from '../column/expression';
import { callNode } from '../column/nodes';
import type {
  ColumnOrName,
  NeedsOf,
  Nulls,
  OperandNeeds,
  OperandValue,
  Pending,
  ValueOf,
} from '../typing/expressions';
import type { Numeric } from '../typing/rows';

type Parameter<Value> = Column<Value, string, never>;
type Element<C> = Parameter<Pending<'element', ValueOf<C>>>;
type Key<C> = Parameter<Pending<'key', ValueOf<C>>>;
type Member<C, More = never> = Parameter<Pending<'member', ValueOf<C>> | More>;

/** The result is null where the collections `C` are. */
type Applied<Value, C, Body> = Column<
  Value | Nulls<ValueOf<C>>,
  string,
  NeedsOf<C> | OperandNeeds<Body>
>;

let lastParameter = 0;

/** Parameters are numbered, so that one lambda inside another can use both's. */
function lambdaNode(body: unknown, arity: number): ExpressionNode {
  const parameters = Array.from({ length: arity }, () => `lambda#${++lastParameter}`);
  const columns = parameters.map((name) => new Column({ kind: 'name', parts: [name] }));
  const result = expectFunction('f', body as (...columns: Column[]) => unknown)(...columns);
  return { kind: 'lambda', parameters, body: expectColumn("the function's result", result) };
}

function applied(name: string, columns: readonly unknown[], body: unknown, arity: number): never {
  return new Column(callNode(name, ...columns.map(columnNode), lambdaNode(body, arity))) as never;
}

/** The index is passed only to a function that names it. */
function arityOf(body: (...args: never[]) => unknown): number {
  return expectFunction('f', body).length > 1 ? 2 : 1;
}

/** Maps each element of an array. Indexes count from 0. */
export function transform<const C extends ColumnOrName, Body extends Column>(
  column: C,
  f: (element: Element<C>, index: Parameter<number>) => Body,
): Applied<Pending<'array', OperandValue<Body>>, C, Body> {
  return applied('transform', [column], f, arityOf(f));
}

/** The elements of an array for which `f` is true. */
export function filter<const C extends ColumnOrName, Body extends Column>(
  column: C,
  f: (element: Element<C>, index: Parameter<number>) => Body,
): Applied<ValueOf<C>, C, Body> {
  return applied('filter', [column], f, arityOf(f));
}

/** Whether `f` is true for some element. */
export function exists<const C extends ColumnOrName, Body extends Column>(
  column: C,
  f: (element: Element<C>) => Body,
): Applied<boolean | Nulls<OperandValue<Body>>, C, Body> {
  return applied('exists', [column], f, 1);
}

/** Whether `f` is true for every element. */
export function forall<const C extends ColumnOrName, Body extends Column>(
  column: C,
  f: (element: Element<C>) => Body,
): Applied<boolean | Nulls<OperandValue<Body>>, C, Body> {
  return applied('forall', [column], f, 1);
}

/** Sorts an array, with nulls last, or by a function that gives a negative INT, 0 or a positive one. */
export function array_sort<const C extends ColumnOrName, Body extends Column = never>(
  column: C,
  comparator?: (left: Element<C>, right: Element<C>) => Body,
): Applied<ValueOf<C>, C, Body> {
  if (comparator == null) return new Column(callNode('array_sort', columnNode(column)));
  return applied('array_sort', [column], comparator, 2);
}

/** Merges two arrays, element by element. The shorter is filled with nulls. */
export function zip_with<
  const L extends ColumnOrName,
  const R extends ColumnOrName,
  Body extends Column,
>(
  left: L,
  right: R,
  f: (
    left: Parameter<Pending<'element', ValueOf<L>> | null>,
    right: Parameter<Pending<'element', ValueOf<R>> | null>,
  ) => Body,
): Applied<Pending<'array', OperandValue<Body>>, L | R, Body> {
  return applied('zip_with', [left, right], f, 2);
}

/** The running value has the SQL type of the first, and a step may make it null. */
type Running<Start> = Parameter<ValueOf<Start> | null>;

type Fold = <
  const C extends ColumnOrName,
  const Start extends ColumnOrName | Numeric,
  Step extends Column,
  End extends Column = Running<Start>,
>(
  column: C,
  initialValue: Start,
  merge: (running: Running<Start>, element: Element<C>) => Step,
  finish?: (running: Running<Start>) => End,
) => Applied<OperandValue<End>, C | Start, Step | End>;

function fold(name: string): Fold {
  return (column, initialValue, merge, finish) => {
    const start =
      typeof initialValue === 'string' ? columnNode(initialValue) : operandNode(initialValue);
    const last = lambdaNode(finish ?? ((running: Column) => running), 1);
    return new Column(callNode(name, columnNode(column), start, lambdaNode(merge, 2), last));
  };
}

/** Folds an array into one value, which `finish` may then convert. */
export const aggregate = fold('aggregate');

/** The same as `aggregate`. */
export const reduce = fold('reduce');

/** The entries of a map for which `f` is true. */
export function map_filter<const C extends ColumnOrName, Body extends Column>(
  column: C,
  f: (key: Key<C>, value: Member<C>) => Body,
): Applied<ValueOf<C>, C, Body> {
  return applied('map_filter', [column], f, 2);
}

/** Gives each entry of a map a new key. */
export function transform_keys<const C extends ColumnOrName, Body extends Column>(
  column: C,
  f: (key: Key<C>, value: Member<C>) => Body,
): Applied<Pending<'map', OperandValue<Body>, Pending<'member', ValueOf<C>>>, C, Body> {
  return applied('transform_keys', [column], f, 2);
}

/** Gives each entry of a map a new value. */
export function transform_values<const C extends ColumnOrName, Body extends Column>(
  column: C,
  f: (key: Key<C>, value: Member<C>) => Body,
): Applied<Pending<'map', Pending<'key', ValueOf<C>>, OperandValue<Body>>, C, Body> {
  return applied('transform_values', [column], f, 2);
}

/** Merges two maps, key by key. A value is null where its map lacks the key. */
export function map_zip_with<
  const L extends ColumnOrName,
  const R extends ColumnOrName,
  Body extends Column,
>(
  left: L,
  right: R,
  f: (key: Key<L | R>, left: Member<L, null>, right: Member<R, null>) => Body,
): Applied<Pending<'map', Pending<'key', ValueOf<L | R>>, OperandValue<Body>>, L | R, Body> {
  return applied('map_zip_with', [left, right], f, 3);
}
