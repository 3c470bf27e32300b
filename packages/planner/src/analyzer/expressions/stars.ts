/** Expands `*`, `t.*`, `struct.*` and `* EXCEPT (...)`. */
import { locate, SparkError } from '@firesteel/base';
import { STRING, type DataType, type StructType } from '@firesteel/columnar';
import { sqlTypeName } from '@firesteel/functions';
import { literal, newColumn } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import type { NameParts, StarNode } from '../../syntax';
import { bind, hasQualifier, quoteName, Scope, unresolvedColumn, type Binding } from '../scope';
import { Builder } from './builder';
import { constantOf } from './constants';
import { extractFields, fieldIndex, getField } from './extraction';
import { columnsOfFrame } from './frame-columns';
import type { Site } from './site';

export interface NamedExpression {
  readonly name: string;
  readonly expression: Expression;
  /** Present if it is one of the input's columns, as it is. */
  readonly binding?: Binding;
}

export function expandStar(node: StarNode, site: Site): NamedExpression[] {
  try {
    const { pattern, except } = node;
    const all = expandTarget(node, site);
    const matching = pattern === undefined ? all : all.filter(matches(pattern, site));
    return except ? without(matching, except, site) : matching;
  } catch (error) {
    throw locate(error, node.position);
  }
}

export function asItStands(binding: Binding): NamedExpression {
  return { name: binding.name, expression: binding.column, binding };
}

function expandTarget({ qualifier, frame }: StarNode, site: Site): NamedExpression[] {
  if (frame) return columnsOfFrame(frame, site).map(asItStands);
  const [scope = new Scope([])] = site.scopes;
  if (qualifier.length === 0) return scope.visible.map(asItStands);
  const local = expandQualified(qualifier, scope, site);
  if (local) return local;

  const [outerScope] = site.context.outer?.scopes ?? [];
  const outer = outerScope && expandQualified(qualifier, outerScope, site);
  if (outer) return outer.map(({ name, expression }) => ({ name, expression }));
  throw new SparkError(
    'CANNOT_RESOLVE_STAR_EXPAND',
    `There is no table or struct column ${quoteName(qualifier)} here to take \`*\` from.`,
  );
}

function expandQualified(name: NameParts, scope: Scope, site: Site): NamedExpression[] | undefined {
  const columns = [...scope.hidden, ...scope.visible].filter((it) => hasQualifier(it, name));
  if (columns.length > 0) return columns.map(asItStands);
  const match = scope.match(name);
  if (!match) return undefined;
  return fieldsOf(extractFields(match.binding.column, name.slice(match.length), site));
}

function fieldsOf(struct: Expression): NamedExpression[] {
  const type = expectStruct(struct.type, 'CANNOT_RESOLVE_STAR_EXPAND');
  return type.fields.map(({ name }, i) => ({ name, expression: getField(struct, type, i) }));
}

function expectStruct(type: DataType, condition: string): StructType {
  if (type.kind === 'struct') return type;
  throw new SparkError(condition, `Only a struct has fields, and this is ${sqlTypeName(type)}.`);
}

function matches(pattern: string, site: Site): (item: NamedExpression) => boolean {
  const whole = literal(STRING, `(?i)^(?:${pattern})$`);
  return ({ name }) => {
    const test = new Builder(site, {}).call('rlike', literal(STRING, name), whole);
    return constantOf(test, site.context)?.value === true;
  };
}

function without(
  items: readonly NamedExpression[],
  except: NonNullable<StarNode['except']>,
  site: Site,
): NamedExpression[] {
  const bindings = items.map(({ name, expression, binding }) => {
    return binding ?? bind(newColumn(name, expression.type));
  });
  const scope = new Scope(bindings);
  const paths = except.map(({ parts, position }): Path => {
    const match = scope.match(parts);
    if (!match) throw locate(unresolvedColumn(parts, bindings), position);
    return { index: bindings.indexOf(match.binding), rest: parts.slice(match.length) };
  });
  return prune(items, paths, site);
}

/** One of a list of items, or with `rest`, a field inside it. */
interface Path {
  readonly index: number;
  readonly rest: NameParts;
}

function prune(
  items: readonly NamedExpression[],
  paths: readonly Path[],
  site: Site,
): NamedExpression[] {
  return items.flatMap((item, i) => {
    const inside = paths.filter(({ index }) => index === i).map(({ rest }) => rest);
    if (inside.length === 0) return [item];
    if (inside.every((rest) => rest.length > 0)) return [pruneStruct(item, inside, site)];
    if (inside.length === 1) return [];
    throw new SparkError(
      'EXCEPT_OVERLAPPING_COLUMNS',
      `EXCEPT names \`${item.name}\` twice, or both it and a field of it.`,
    );
  });
}

function pruneStruct(
  { name, expression }: NamedExpression,
  inside: readonly NameParts[],
  site: Site,
): NamedExpression {
  const type = expectStruct(expression.type, 'INVALID_EXTRACT_BASE_FIELD_TYPE');
  const paths = inside.map(([first, ...rest]) => ({ index: fieldIndex(type, first), rest }));
  const kept = prune(fieldsOf(expression), paths, site);
  return { name, expression: new Builder(site, {}).struct(kept) };
}
