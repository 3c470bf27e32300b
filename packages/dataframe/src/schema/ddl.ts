/** Types as DDL that reads back the same, whatever their fields are named. */
import { typeName, type DataType, type Field } from '@firesteel/columnar';

export function ddlOfField({ name, type, nullable }: Field, separator: string): string {
  const quoted = /^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
  return `${quoted}${separator}${ddlOfType(type)}${nullable ? '' : ' NOT NULL'}`;
}

export function ddlOfType(type: DataType): string {
  if (type.kind === 'array') return `ARRAY<${ddlOfType(type.element)}>`;
  if (type.kind === 'map') return `MAP<${ddlOfType(type.key)}, ${ddlOfType(type.value)}>`;
  if (type.kind !== 'struct') return typeName(type).toUpperCase();
  return `STRUCT<${type.fields.map((field) => ddlOfField(field, ': ')).join(', ')}>`;
}
