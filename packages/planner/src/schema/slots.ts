/** Types that say which of their parts can be null. */
import type { DataType, Field, ListValue, MapValue, Value } from '@firesteel/columnar';

/** A column, an element, a map's value or a field. */
export type Slot = Pick<Field, 'type' | 'nullable'>;

function slot(type: DataType, nullable = true): Slot {
  return { type, nullable };
}

/** An array's element, a map's key and value, or a struct's fields. */
export function partsOf(type: DataType): readonly Slot[] {
  if (type.kind === 'array') return [slot(type.element, type.containsNull)];
  if (type.kind === 'map') return [slot(type.key, false), slot(type.value, type.valueContainsNull)];
  return type.kind === 'struct' ? type.fields : [];
}

export function withParts(shape: DataType, parts: readonly Slot[]): DataType {
  const [first, second] = parts;
  switch (shape.kind) {
    case 'array':
      return { kind: 'array', element: first.type, containsNull: first.nullable };
    case 'map':
      return {
        kind: 'map',
        key: first.type,
        value: second.type,
        valueContainsNull: second.nullable,
      };
    case 'struct':
      return { kind: 'struct', fields: shape.fields.map(({ name }, i) => ({ ...parts[i], name })) };
    default:
      return shape;
  }
}

/** Anything in it can be null. */
export function loosened(shape: DataType): Slot {
  return slot(
    withParts(
      shape,
      partsOf(shape).map(({ type }) => loosened(type)),
    ),
  );
}

/** A value of `shape` that is one of `sources`, perhaps after a cast. A part can be null if it can in any. */
export function merged(shape: DataType, sources: readonly Slot[]): Slot {
  // A bare null has no parts.
  const typed = sources.filter(({ type }) => type.kind !== 'void');
  const parts = partsOf(shape).map(({ type }, i) => {
    return merged(
      type,
      typed.map((source) =>
        source.type.kind === shape.kind ? partsOf(source.type)[i] : loosened(type),
      ),
    );
  });
  return slot(
    withParts(shape, parts),
    sources.some(({ nullable }) => nullable),
  );
}

/** The slot that holds just these constants. */
export function slotOfValues(shape: DataType, values: readonly Value[]): Slot {
  const present = values.filter((value) => value !== null);
  const valuesAt =
    (index: number) =>
    (value: Value): readonly Value[] => {
      if (shape.kind === 'map') return (value as MapValue)[index === 0 ? 'keys' : 'values'];
      return shape.kind === 'array' ? (value as ListValue) : [(value as ListValue)[index]];
    };
  const parts = partsOf(shape).map(({ type }, i) =>
    slotOfValues(type, present.flatMap(valuesAt(i))),
  );
  return slot(withParts(shape, parts), present.length < values.length);
}
