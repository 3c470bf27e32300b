import type { DataType } from '../types';
import type { ListValue, Value } from '../values';
import { childTypes, layoutOf, type Batch, type Vector } from '../vector';
import type { VectorBuilder } from './builder';
import { BytesBuilder } from './bytes';
import { BooleanBuilder, DoubleBuilder, ExactBuilder, IntBuilder } from './fixed';
import { ListBuilder, StructBuilder } from './nested';

export { checkVectorBytes, grow, VectorBuilder } from './builder';
export * from './bytes';
export * from './fixed';

/** A builder with room for `capacity` values at first. */
export function builderFor(type: DataType, capacity = 16): VectorBuilder {
  const layout = layoutOf(type);
  const children = childTypes(type).map((child) => builderFor(child, capacity));
  switch (layout) {
    case 'boolean':
      return new BooleanBuilder(capacity);
    case 'int':
      return new IntBuilder(capacity);
    case 'double':
      return new DoubleBuilder(capacity);
    case 'exact':
      return new ExactBuilder(capacity);
    case 'string':
    case 'binary':
      return new BytesBuilder(layout, capacity);
    case 'array':
    case 'map':
      return new ListBuilder(layout, children, capacity);
    case 'struct':
      return new StructBuilder(children, capacity);
  }
}

export function vectorOf(type: DataType, values: readonly Value[]): Vector {
  const builder = builderFor(type, values.length);
  for (const value of values) builder.appendValue(value);
  return builder.finish();
}

export function batchOf(types: readonly DataType[], rows: readonly ListValue[]): Batch {
  const columns = types.map((type, i) =>
    vectorOf(
      type,
      rows.map((row) => row[i]),
    ),
  );
  return { length: rows.length, columns };
}
