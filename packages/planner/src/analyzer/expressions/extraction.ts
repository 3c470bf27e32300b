/** Reaching into structs, arrays and maps. */
import { didYouMean, SparkError } from '@firesteel/base';
import { STRING, type DataType, type StructType } from '@firesteel/columnar';
import { sqlTypeName } from '@firesteel/functions';
import { literal, newColumn } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import type { NameParts, SubscriptNode } from '../../syntax';
import { sameName } from '../scope';
import { Builder } from './builder';
import { expressionName } from './naming';
import type { Site } from './site';

export function getField(operand: Expression, type: StructType, index: number): Expression {
  return { kind: 'field', type: type.fields[index].type, operand, index };
}

export function fieldIndex({ fields }: StructType, name: string): number {
  const indexes = fields.flatMap((each, i) => (sameName(each.name, name) ? [i] : []));
  if (indexes.length === 1) return indexes[0];
  if (indexes.length > 1) {
    const reason = `The struct has ${indexes.length} fields named \`${name}\`.`;
    throw new SparkError('AMBIGUOUS_REFERENCE_TO_FIELDS', reason);
  }
  const names = fields.map((each) => each.name);
  throw new SparkError(
    'FIELD_NOT_FOUND',
    `The struct has no field \`${name}\`.${didYouMean(name, names)}`,
  );
}

/** Follows the parts of a name that come after its column. */
export function extractFields(start: Expression, names: NameParts, site: Site): Expression {
  return names.reduce((operand, name) => extract(operand, literal(STRING, name), site), start);
}

export function subscript(
  operand: Expression,
  index: Expression,
  node: SubscriptNode,
  site: Site,
): Expression {
  const name = nameIn(index);
  if (name !== undefined && structIn(operand.type)) {
    site.context.labels.set(node, `${expressionName(node.operand, site.context)}.${name}`);
  }
  return extract(operand, index, site, new Builder(site, node));
}

function extract(
  operand: Expression,
  index: Expression,
  site: Site,
  builder = new Builder(site, operand),
): Expression {
  const { type } = operand;
  const [name, struct] = [nameIn(index), structIn(type)];
  if (struct && name !== undefined) {
    if (type === struct) return getField(operand, struct, fieldIndex(struct, name));
    const element = newColumn('element', struct);
    const body = getField(element, struct, fieldIndex(struct, name));
    return builder.apply('transform', operand, element, body);
  }
  if (type.kind === 'array' || type.kind === 'map') return builder.call('[]', operand, index);
  if (type.kind === 'void') return operand;
  if (type.kind === 'struct') {
    const reason = "A struct's field must be given by its name, as a string literal.";
    throw new SparkError('INVALID_EXTRACT_FIELD_TYPE', reason);
  }
  throw new SparkError(
    'INVALID_EXTRACT_BASE_FIELD_TYPE',
    `Only a struct, an array or a map has parts to extract, and this is ${sqlTypeName(type)}.`,
  );
}

function nameIn(index: Expression): string | undefined {
  return index.kind === 'literal' && typeof index.value === 'string' ? index.value : undefined;
}

/** The struct whose fields a name would pick: the value itself, or each element of an array. */
function structIn(type: DataType): StructType | undefined {
  const holder = type.kind === 'array' ? type.element : type;
  return holder.kind === 'struct' ? holder : undefined;
}
