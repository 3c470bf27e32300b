/** Lines columns and struct fields up by their names, for `unionByName`. */
import { SparkError } from '@firesteel/base';
import { VOID, type DataType, type Field } from '@firesteel/columnar';
import { literal, newColumn } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { project } from '../../plan/build';
import type { Context } from '../context';
import { Builder } from '../expressions/builder';
import { getField } from '../expressions/extraction';
import { siteIn } from '../expressions/site';
import type { Resolved } from '../resolved';
import { bind, sameName, Scope } from '../scope';

export function alignByName(
  inputs: readonly Resolved[],
  allowsMissing: boolean,
  context: Context,
): Resolved[] {
  const schemas = inputs.map(({ scope }) => fieldsIn(scope));
  const shape = schemas.reduce((merged, next) => mergeFields(merged, next, allowsMissing));
  const builder = new Builder(siteIn(context), {});
  return inputs.map(({ plan, scope }) => {
    const bindings = shape.map(({ name }) => scope.named(name).at(0));
    const items = shape.map(({ name, type }, i) => {
      const source = bindings[i]?.column;
      const expression = source ? reshape(source, type, builder) : literal(VOID, null);
      return {
        column: expression === source ? source : newColumn(name, expression.type),
        expression,
      };
    });
    // Left as it is, a union can be merged with the next, so a long chain of them stays shallow.
    const isAligned = items.every(({ expression }, i) => expression === scope.visible[i]?.column);
    if (isAligned) return { plan, scope };
    const visible = items.map(({ column }, i) => ({ ...(bindings[i] ?? bind(column)), column }));
    return { plan: project(plan, items), scope: new Scope(visible) };
  });
}

function fieldsIn(scope: Scope): Field[] {
  return scope.visible.map(({ name, column }) => {
    if (scope.named(name).length === 1) return { name, type: column.type, nullable: true };
    throw new SparkError('COLUMN_ALREADY_EXISTS', `Two columns are named \`${name}\`.`);
  });
}

/** The first's fields in their order, then those that only the second has. */
function mergeFields(
  first: readonly Field[],
  second: readonly Field[],
  allowsMissing: boolean,
): Field[] {
  const others = new Map(second.map((each) => [each.name.toLowerCase(), each]));
  const merged = first.map((each) => {
    const other = others.get(each.name.toLowerCase());
    others.delete(each.name.toLowerCase());
    if (other) return { ...each, type: mergeTypes(each.type, other.type, allowsMissing) };
    if (allowsMissing) return each;
    throw new SparkError(
      'UNRESOLVED_COLUMN_AMONG_FIELD_NAMES',
      `Only one side has \`${each.name}\`. To fill it with nulls, pass allowMissingColumns.`,
    );
  });
  if (others.size === 0 || allowsMissing) return [...merged, ...others.values()];
  throw new SparkError(
    'NUM_COLUMNS_MISMATCH',
    `One side has ${first.length} columns, and the other ${second.length}. ` +
      'To fill the missing ones with nulls, pass allowMissingColumns.',
  );
}

function mergeTypes(first: DataType, second: DataType, allowsMissing: boolean): DataType {
  if (first.kind === 'struct' && second.kind === 'struct') {
    return { ...first, fields: mergeFields(first.fields, second.fields, allowsMissing) };
  }
  if (first.kind === 'array' && second.kind === 'array') {
    return { ...first, element: mergeTypes(first.element, second.element, allowsMissing) };
  }
  return first;
}

/** Puts a value's struct fields in the order of `shape`'s, at any depth. Missing ones are null. */
export function reshape(value: Expression, shape: DataType, builder: Builder): Expression {
  const { type } = value;
  if (type.kind === 'array' && shape.kind === 'array') {
    const element = newColumn('element', type.element);
    const body = reshape(element, shape.element, builder);
    return body === element ? value : builder.apply('transform', value, element, body);
  }
  if (type.kind !== 'struct' || shape.kind !== 'struct') return value;
  let isUnchanged = type.fields.length === shape.fields.length;
  const fields = shape.fields.map(({ name, type: inner }, i) => {
    const index = type.fields.findIndex((each) => sameName(each.name, name));
    const source = index < 0 ? literal(VOID, null) : getField(value, type, index);
    const expression = reshape(source, inner, builder);
    isUnchanged &&= index === i && expression === source;
    return { name, expression };
  });
  if (isUnchanged) return value;
  return builder.when([[builder.not(builder.isNull(value)), builder.struct(fields)]]);
}
