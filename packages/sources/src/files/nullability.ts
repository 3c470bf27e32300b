import { arrayType, mapType, structType, type DataType, type Field } from '@firesteel/columnar';

function nullableType(type: DataType): DataType {
  if (type.kind === 'struct') return structType(type.fields.map(nullableField));
  if (type.kind === 'array') return arrayType(nullableType(type.element));
  return type.kind === 'map' ? mapType(nullableType(type.key), nullableType(type.value)) : type;
}

/** As in Spark, a file may hold nulls at any depth, whatever its schema says. */
export function nullableField(field: Field): Field {
  return { ...field, type: nullableType(field.type), nullable: true };
}
