import { ByteReader, FIRST_FREE_TAG } from '../bytes';
import { copyBinary } from '../graph/binary';
import { deserializeInstance } from '../graph/builders';
import { defineField } from '../graph/fillers';
import { readGraphNow } from '../graph/graph-reader';
import { narrowed, pairOf } from './arrays';
import { PLAIN, RecordTag } from './format';
import { prototypeOf } from './record-classes';

interface Shape {
  readonly prototype: object | undefined;
  readonly keys: readonly string[];
  /** False if a key is inherited, so that assigning to it might run a setter. */
  readonly canAssign: boolean;
}

/** The records share no memory with `bytes`. Bytes that are cut short throw a `RangeError`. */
export function deserializeRecords<T = unknown>(bytes: Uint8Array): T[] {
  const input = new ByteReader(bytes);
  const reader = new RecordReader(input);
  const records: T[] = [];
  while (!input.isAtEnd) records.push(reader.read() as T);
  return records;
}

class RecordReader {
  private readonly shapes: Shape[] = [];
  private readonly prototypes: object[] = [Object.prototype];

  constructor(private readonly input: ByteReader) {}

  read(): unknown {
    const { input } = this;
    const tag = input.byte();
    if (tag < FIRST_FREE_TAG) return input.primitive(tag);
    if (tag === RecordTag.Pair) return pairOf(this.read(), this.read());
    if (tag === RecordTag.Object) return this.readFields(this.shapes[input.natural()]);
    if (tag === RecordTag.Array) return narrowed(this.readItems());
    return this.readRarer(tag);
  }

  private readRarer(tag: number): unknown {
    const { input } = this;
    switch (tag) {
      case RecordTag.Shape:
        this.shapes.push(this.readShape());
        return this.read();
      case RecordTag.Class:
        this.prototypes.push(prototypeOf({ key: input.string(), bytes: input.block() }));
        return this.read();
      case RecordTag.Serialized:
        return deserializeInstance(this.prototypes[input.natural()], this.read());
      case RecordTag.Function:
        return this.prototypes[input.natural()];
      case RecordTag.Date:
        return new Date(input.double());
      case RecordTag.Map:
        return this.readMap();
      case RecordTag.Set:
        return new Set(this.readItems());
      case RecordTag.Binary:
        return copyBinary(input.string(), input.block());
      case RecordTag.Graph:
        return readGraphNow(new ByteReader(input.block()), this.prototypes);
      default:
        throw new RangeError(`No record has the tag ${tag}.`);
    }
  }

  private readItems(): unknown[] {
    const items = new Array<unknown>(this.input.natural());
    for (let index = 0; index < items.length; index++) items[index] = this.read();
    return items;
  }

  private readMap(): Map<unknown, unknown> {
    const map = new Map();
    for (let count = this.input.natural(); count > 0; count--) map.set(this.read(), this.read());
    return map;
  }

  private readFields({ prototype, keys, canAssign }: Shape): object {
    const value = prototype ? Object.create(prototype) : {};
    for (let index = 0; index < keys.length; index++) {
      if (canAssign) value[keys[index]] = this.read();
      else defineField(value, keys[index], this.read());
    }
    return value;
  }

  private readShape(): Shape {
    const classNumber = this.input.natural();
    const prototype = this.prototypes[classNumber];
    const names = Array.from({ length: this.input.natural() }, () => this.input.string());
    return {
      prototype: classNumber === PLAIN ? undefined : prototype,
      // Strings that have been keys once are interned, which makes each later store faster.
      keys: Object.keys(Object.fromEntries(names.map((name) => [name, true]))),
      canAssign: names.every((name) => !(name in prototype)),
    };
  }
}
