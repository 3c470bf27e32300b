/** Reading a file's columns as the types of a table that differs from it. Names match in any case. */
import * as sql from '@firesteel/columnar';
import type { DataType, Field, ListVector, StructVector, Vector } from '@firesteel/columnar';
import { castFunction, decimalFor } from '@firesteel/functions';
import { ANY_ENVIRONMENT } from '@firesteel/planner';
import { indexOfName } from '../files/names';

export type Adapter = (vector: Vector) => Vector;

/** Pairs of a stored type and a wanted one whose values are the same. */
const RELABELLINGS = new Set([
  'tinyint smallint',
  'tinyint int',
  'smallint int',
  'float double',
  'binary string',
  'string binary',
  'timestamp timestamp_ntz',
  'timestamp_ntz timestamp',
  'int date',
  'int yearMonth',
  'bigint dayTime',
]);

export function nullVector(type: DataType, length: number): Vector {
  return sql.take(sql.vectorOf(type, []), new Int32Array(length).fill(sql.NO_ROW));
}

function widens(from: DataType, to: DataType): boolean {
  if (from.kind === 'date') return to.kind === 'timestamp_ntz';
  if (sql.isIntegral(from) && to.kind !== 'decimal') {
    return to.kind === 'bigint' || (to.kind === 'double' && from.kind !== 'bigint');
  }
  if (to.kind !== 'decimal' || !(sql.isIntegral(from) || from.kind === 'decimal')) return false;
  const { precision, scale } = decimalFor(from);
  return scale <= to.scale && precision - scale <= to.precision - to.scale;
}

function structAdapter(from: readonly Field[], to: readonly Field[]): Adapter | undefined {
  const sources = to.map(({ name }) => indexOfName(from, name));
  const adapters = to.map(({ type }, i) =>
    sources[i] < 0 ? null : adapterFor(from[sources[i]].type, type),
  );
  if (adapters.includes(undefined)) return undefined;
  return (vector) => {
    const struct = vector as StructVector;
    const children = adapters.map((adapt, i) => {
      return adapt ? adapt(struct.children[sources[i]]) : nullVector(to[i].type, struct.length);
    });
    return { ...struct, children };
  };
}

function listAdapter(from: DataType, to: DataType): Adapter | undefined {
  const wanted = sql.childTypes(to);
  const adapters = sql.childTypes(from).map((type, i) => adapterFor(type, wanted[i]));
  if (adapters.includes(undefined)) return undefined;
  return (vector) => {
    const list = vector as ListVector;
    return { ...list, children: list.children.map((child, i) => adapters[i]!(child)) };
  };
}

/** `undefined` if some value of `from` could not be had as a `to`. */
export function adapterFor(from: DataType, to: DataType): Adapter | undefined {
  if (sql.sameType(from, to)) return (vector) => vector;
  // A column of nulls is stored as INT32.
  if (to.kind === 'void' && from.kind === 'int') return ({ length }) => nullVector(to, length);
  if (RELABELLINGS.has(`${from.kind} ${to.kind}`)) {
    return (vector) => ({ ...vector, layout: sql.layoutOf(to) }) as Vector;
  }
  if (from.kind === 'struct' && to.kind === 'struct') return structAdapter(from.fields, to.fields);
  if (from.kind === to.kind && (to.kind === 'array' || to.kind === 'map'))
    return listAdapter(from, to);
  if (!widens(from, to)) return undefined;
  // Widening a number, or a date to its midnight, depends on no setting.
  const cast = castFunction(from, to, ANY_ENVIRONMENT);
  return (vector) =>
    sql.vectorOf(
      to,
      sql.valuesOf(vector).map((value) => cast(value)),
    );
}

/** The columns of both, in the order first seen, each with the wider of its types. */
export function mergeFields(a: readonly Field[], b: readonly Field[]): Field[] {
  const merged = [...a];
  for (const field of b) {
    const index = indexOfName(merged, field.name);
    if (index < 0) merged.push(field);
    else merged[index] = { ...merged[index], type: mergeTypes(merged[index].type, field.type) };
  }
  return merged;
}

/** Types that cannot be merged are reported when the second file is matched to the result. */
function mergeTypes(a: DataType, b: DataType): DataType {
  if (a.kind === 'struct' && b.kind === 'struct')
    return sql.structType(mergeFields(a.fields, b.fields));
  if (a.kind === 'array' && b.kind === 'array')
    return sql.arrayType(mergeTypes(a.element, b.element));
  if (a.kind === 'map' && b.kind === 'map') return sql.mapType(a.key, mergeTypes(a.value, b.value));
  return sql.isNumeric(a) && sql.isNumeric(b) && adapterFor(a, b) ? b : a;
}
