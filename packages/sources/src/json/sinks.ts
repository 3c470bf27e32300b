/** The sinks of objects and arrays, and the choice of a sink for each type. */
import {
  BooleanBuilder,
  IntBuilder,
  type DataType,
  type Field,
  type IntVector,
  type ListValue,
  type StructVector,
  type Value,
  type Vector,
} from '@firesteel/columnar';
import {
  firstJsonValue,
  jsonConverter,
  type Environment,
  type Options,
} from '@firesteel/functions';
import { INT_LIMITS, SAFE_DIGITS } from '../files/scanning';
import { Members } from './members';
import * as scalar from './scalar-sinks';
import type { Convert, Sink } from './scalar-sinks';
import { CLOSE_ARRAY, COMMA, OPEN_ARRAY, OPEN_OBJECT, type JsonScanner } from './scanner';

function readNull(sink: Sink, scanner: JsonScanner): boolean {
  if (!scanner.skipWord('null')) return false;
  sink.append(null);
  return true;
}

export class StructSink implements Sink {
  length = 0;
  /** Only its nulls matter. */
  private rows = new BooleanBuilder(16);
  private visits = 0;
  private readonly children: readonly Sink[];
  private readonly members: Members<Sink>;

  constructor(fields: readonly Field[], sinkFor: (type: DataType) => Sink) {
    this.children = fields.map(({ type }) => sinkFor(type));
    this.members = new Members(fields.map(({ name }, i) => [name, this.children[i]]));
  }

  read(scanner: JsonScanner): boolean {
    if (scanner.peek() !== OPEN_OBJECT) return readNull(this, scanner);
    const { members, children, length } = this;
    const visit = ++this.visits;
    let filled = 0;
    let member = members.after(members.start, scanner);
    for (; member !== members.end; member = members.after(member, scanner)) {
      if (!member) return false;
      const sink = member.target;
      if (!sink) {
        if (!scanner.skipValue()) return false;
        continue;
      }
      // Of two members with one key the last counts, which is left to the parser.
      if (member.lastVisit === visit || !sink.read(scanner)) return false;
      member.lastVisit = visit;
      filled++;
    }
    if (filled < children.length) {
      for (const child of children) if (child.length === length) child.append(null);
    }
    this.rows.append(true);
    this.length++;
    return true;
  }

  append(value: Value): void {
    this.children.forEach((child, i) =>
      child.append(value === null ? null : (value as ListValue)[i]),
    );
    this.rows.appendValue(value === null ? null : true);
    this.length++;
  }

  truncate(length: number): void {
    for (const child of this.children) child.truncate(length);
    scalar.truncateBuilder(this.rows, length);
    this.length = length;
  }

  take(): StructVector {
    const { length, nulls } = this.rows.finish();
    this.rows = new BooleanBuilder(length);
    this.length = 0;
    return { layout: 'struct', length, nulls, children: this.children.map((each) => each.take()) };
  }
}

class ArraySink implements Sink {
  /** Where each row's elements start. */
  private starts = new IntBuilder(16);

  constructor(private readonly elements: Sink) {}

  get length(): number {
    return this.starts.length;
  }

  read(scanner: JsonScanner): boolean {
    if (!scanner.accept(OPEN_ARRAY)) return readNull(this, scanner);
    this.starts.append(this.elements.length);
    if (scanner.accept(CLOSE_ARRAY)) return true;
    do {
      scanner.peek();
      if (!this.elements.read(scanner)) return false;
    } while (scanner.accept(COMMA));
    return scanner.accept(CLOSE_ARRAY);
  }

  append(value: Value): void {
    const { starts, elements } = this;
    starts.appendValue(value === null ? null : 0);
    starts.values[starts.length - 1] = elements.length;
    for (const element of (value ?? []) as ListValue) elements.append(element);
  }

  truncate(length: number): void {
    if (length < this.length) this.elements.truncate(this.starts.values[length]);
    scalar.truncateBuilder(this.starts, length);
  }

  take(): Vector {
    const { length, nulls, values } = this.starts.finish() as IntVector;
    const offsets = new Int32Array(length + 1);
    offsets.set(values);
    offsets[length] = this.elements.length;
    this.starts = new IntBuilder(length);
    return { layout: 'array', length, nulls, offsets, children: [this.elements.take()] };
  }
}

/** A sink whose rows are objects with these fields. */
export function recordSink(
  fields: readonly Field[],
  options: Options,
  environment: Environment,
): StructSink {
  function converterFor(type: DataType): Convert {
    const convert = jsonConverter(type, options, environment);
    return (text) => {
      const { value, fault } = convert(firstJsonValue(text)!);
      return fault ? undefined : value;
    };
  }

  function sinkFor(type: DataType): Sink {
    if (type.kind === 'struct') return new StructSink(type.fields, sinkFor);
    if (type.kind === 'array') return new ArraySink(sinkFor(type.element));
    const convert = converterFor(type);
    switch (type.kind) {
      case 'string':
        return new scalar.StringSink(convert);
      case 'boolean':
        return new scalar.BooleanSink(convert);
      case 'tinyint':
      case 'smallint':
      case 'int':
        return new scalar.IntSink(INT_LIMITS[type.kind], convert);
      case 'bigint':
        return new scalar.ScaledSink(SAFE_DIGITS, 0, convert);
      case 'decimal':
        return new scalar.ScaledSink(type.precision, type.scale, convert);
      case 'double':
        return new scalar.DoubleSink(convert);
    }
    if (type.kind === 'date' && !options.text('dateFormat')) return new scalar.DateSink(convert);
    if (type.kind === 'timestamp' && !options.text('timestampFormat')) {
      const zone = options.text('timeZone') ?? environment.timeZone;
      return new scalar.TimestampSink(zone === 'UTC', convert);
    }
    return new scalar.ValueSink(type, convert);
  }

  return new StructSink(fields, sinkFor);
}
