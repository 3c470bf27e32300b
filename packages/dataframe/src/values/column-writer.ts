import {
  builderFor,
  type BytesBuilder,
  type DoubleBuilder,
  type ExactBuilder,
  type Field,
  type IntBuilder,
  type VectorBuilder,
} from '@firesteel/columnar';
import { isInt, isSafeInteger, valueWriter, type ValueWriter } from './incoming';

/** Checks one column's values, and collects them in a vector. */
export class ColumnWriter {
  readonly builder: VectorBuilder;
  private readonly kind: Field['type']['kind'];
  private readonly convert: ValueWriter;

  constructor(field: Field, capacity: number) {
    this.builder = builderFor(field.type, capacity);
    this.kind = field.type.kind;
    this.convert = valueWriter(field);
  }

  /** Each common type has a call of its own, which V8 can inline. */
  write(value: unknown): void {
    const { kind, builder } = this;
    if (typeof value === 'number') {
      if (kind === 'double') return (builder as DoubleBuilder).append(value);
      if (kind === 'bigint' && isSafeInteger(value)) return (builder as ExactBuilder).append(value);
      if (kind === 'int' && isInt(value)) return (builder as IntBuilder).append(value);
    } else if (typeof value === 'string' && kind === 'string') {
      return (builder as BytesBuilder).append(value);
    }
    builder.appendValue(this.convert(value));
  }
}
