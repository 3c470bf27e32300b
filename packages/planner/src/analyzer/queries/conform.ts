/** `df.to(schema)` and `df.as(schema)`: fits columns to a schema by name, at any depth. */
import { didYouMean, SparkError } from '@firesteel/base';
import {
  isFloating,
  isIntegral,
  isNumeric,
  sameType,
  STRING,
  type DataType,
  type Field,
} from '@firesteel/columnar';
import { canStore, sqlTypeName } from '@firesteel/functions';
import { literal, newColumn } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { project } from '../../plan/build';
import { neverNullColumns } from '../../plan/nullability';
import type { ConformNode } from '../../syntax';
import type { Context } from '../context';
import { Builder } from '../expressions/builder';
import { getField } from '../expressions/extraction';
import { siteIn } from '../expressions/site';
import type { NamedExpression } from '../expressions/stars';
import { exposing, type Resolved } from '../resolved';
import { quoteName, sameName } from '../scope';

export function resolveConform(node: ConformNode, input: Resolved, context: Context): Resolved {
  if (node.method === 'to') refuseNullable(node.fields, input);
  const sources = input.scope.visible.map(({ name, column }) => ({ name, expression: column }));
  const fitter = new Fitter(node.method, new Builder(siteIn(context), node));
  const items = fitter.fields(sources, node.fields, []).map(({ name, expression }) => {
    return { column: newColumn(name, expression.type), expression };
  });
  return exposing(project(input.plan, items));
}

function refuseNullable(fields: readonly Field[], { plan, scope }: Resolved): void {
  const neverNull = neverNullColumns(plan);
  const field = fields.find(({ name, nullable }) => {
    return !nullable && scope.named(name).some(({ column }) => !neverNull.has(column.id));
  });
  if (!field) return;
  throw new SparkError(
    'NULLABLE_COLUMN_OR_FIELD',
    `The column \`${field.name}\` may hold nulls, and the schema forbids them. To check each row, use as(schema).`,
  );
}

/** Whether a cast keeps each value, or the nearest float, or else fails. */
function keepsValues(from: DataType, to: DataType): boolean {
  if (from.kind === 'void') return true;
  if (isIntegral(from)) return isNumeric(to);
  if (from.kind === 'decimal')
    return to.kind === 'decimal' ? to.scale >= from.scale : isFloating(to);
  if (from.kind === 'float') return to.kind === 'double';
  return from.kind === 'date' && (to.kind === 'timestamp' || to.kind === 'timestamp_ntz');
}

class Fitter {
  constructor(
    private readonly method: ConformNode['method'],
    private readonly builder: Builder,
  ) {}

  fields(
    sources: readonly NamedExpression[],
    fields: readonly Field[],
    path: readonly string[],
  ): NamedExpression[] {
    return fields.map((field) => {
      const inner = [...path, field.name];
      const source = this.find(sources, field, inner);
      return {
        name: field.name,
        expression: this.value(source, field.type, field.nullable, inner),
      };
    });
  }

  private find(
    sources: readonly NamedExpression[],
    field: Field,
    path: readonly string[],
  ): Expression {
    const found = sources.filter(({ name }) => sameName(name, field.name));
    if (found.length === 1) return found[0].expression;
    if (found.length > 1) {
      const reason = `There are ${found.length} columns named ${quoteName(path)}. Rename or drop all but one.`;
      throw new SparkError('AMBIGUOUS_COLUMN_OR_FIELD', reason);
    }
    if (this.method === 'to' && field.nullable) return literal(field.type, null);
    const advice = didYouMean(
      field.name,
      sources.map(({ name }) => name),
    );
    const reason = `The schema has ${quoteName(path)}, and the DataFrame does not.${advice}`;
    throw new SparkError(
      `UNRESOLVED_${path.length > 1 ? 'FIELD' : 'COLUMN'}.WITH_SUGGESTION`,
      reason,
    );
  }

  private value(
    source: Expression,
    type: DataType,
    nullable: boolean | undefined,
    path: readonly string[],
  ): Expression {
    const fitted = this.convert(source, type, path);
    if (nullable !== false) return fitted;
    return this.builder.call('require_value', fitted, literal(STRING, path.join('.')));
  }

  private convert(source: Expression, to: DataType, path: readonly string[]): Expression {
    const { builder } = this;
    const from = source.type;
    if (from.kind === 'struct' && to.kind === 'struct') {
      const parts = from.fields.map(({ name }, i) => ({
        name,
        expression: getField(source, from, i),
      }));
      const struct = builder.struct(this.fields(parts, to.fields, path));
      return builder.when([[builder.not(builder.isNull(source)), struct]]);
    }
    if (from.kind === 'array' && to.kind === 'array') {
      return this.elements(source, from.element, to.element, to.containsNull, [...path, 'element']);
    }
    if (from.kind === 'map' && to.kind === 'map') {
      const [keys, values] = ['map_keys', 'map_values'].map((name) => builder.call(name, source));
      return builder.call(
        'map_from_arrays',
        this.elements(keys, from.key, to.key, true, [...path, 'key']),
        this.elements(values, from.value, to.value, to.valueContainsNull, [...path, 'value']),
      );
    }
    if (sameType(from, to)) return source;
    if ((this.method === 'to' ? canStore : keepsValues)(from, to)) return builder.cast(source, to);
    throw new SparkError(
      'INVALID_COLUMN_OR_FIELD_DATA_TYPE',
      `${quoteName(path)} is ${sqlTypeName(from)}, and the schema has ${sqlTypeName(to)}. Correct the schema, or cast the column first.`,
    );
  }

  private elements(
    array: Expression,
    from: DataType,
    to: DataType,
    nullable: boolean | undefined,
    path: readonly string[],
  ): Expression {
    const element = newColumn('element', from);
    const body = this.value(element, to, nullable, path);
    return body === element ? array : this.builder.apply('transform', array, element, body);
  }
}
