import { inspect } from 'node:util';
import { typeName, type DataType as SqlType } from '@firesteel/columnar';
import { jsonOfType, sparkName, type TypeJson } from './json';

/** The type of a column. `Value` is the exact form of its values, leaving out null. */
export abstract class DataType<out Value = unknown> {
  /** For the compiler only: it does not exist at run time. */
  declare readonly '~value': Value;

  /** @internal */
  abstract readonly sqlType: SqlType;

  /** The type as SQL spells it, such as `bigint` or `array<string>`. */
  simpleString(): string {
    return typeName(this.sqlType);
  }

  /** Spark's name for the kind of type, such as `long` or `array`. */
  typeName(): string {
    const { kind } = this.sqlType;
    if (kind === 'yearMonth' || kind === 'dayTime') return `${kind.toLowerCase()}interval`;
    return kind === 'decimal' ? kind : sparkName(this.sqlType);
  }

  /** The type in Spark's JSON form, as plain data. */
  jsonValue(): TypeJson {
    return jsonOfType(this.sqlType);
  }

  /** `jsonValue` as text. */
  json(): string {
    return JSON.stringify(this.jsonValue());
  }

  /** Whether the types are the same, down to what may be null. */
  equals(other: DataType): boolean {
    return other instanceof DataType && other.json() === this.json();
  }

  toString(): string {
    return this.simpleString();
  }

  /** @internal */
  [inspect.custom](): string {
    // The bundler numbers classes whose names clash.
    return `${this.constructor.name.replace(/^_|\d+$/g, '')}(${this.simpleString()})`;
  }
}
