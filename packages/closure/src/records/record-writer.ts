import { types } from 'node:util';
import { ByteWriter } from '../bytes';
import { dataRecipe, symbolRecipe } from '../capture/data-recipe';
import { lineageOf } from '../capture/lineage';
import { bytesOf, type Binary } from '../graph/binary';
import { writeGraph } from '../graph/graph-writer';
import { Recipe } from '../graph/recipe';
import { Refusal } from '../refusal';
import { serializerFor } from '../serializers';
import { PLAIN, RecordTag } from './format';
import { checkRecordFunction, definitionOf } from './record-classes';
import { Shapes, type Shape } from './shapes';

/** A record that nests deeper than this probably has a cycle. */
const DEEPEST = 64;

export function serializeRecords(records: Iterable<unknown>): Uint8Array {
  const writer = new RecordWriter();
  for (const record of records) writer.write(record);
  return writer.finish();
}

/**
 * Writes records into one block. The common types take a fast path that treats a record as a tree
 * of enumerable properties. A record with anything else is written again in the general format.
 */
export class RecordWriter {
  count = 0;
  private readonly output: ByteWriter;
  private readonly plainShapes = new Shapes(PLAIN);
  private readonly classShapes = new Map<object, Shapes>();
  /** Those that the block has defined, by number. */
  private readonly shapes: Shape[] = [];

  /** `finished` is a writer that will not be used again, whose memory this one takes over. */
  constructor(finished?: RecordWriter) {
    this.output = finished?.output.clear() ?? new ByteWriter();
  }

  /** The size so far. */
  get byteLength(): number {
    return this.output.byteLength;
  }

  /** After this has thrown, the writer must not be used again. */
  write(record: unknown): void {
    this.count++;
    if (this.output.primitive(record)) return;
    const mark = this.output.mark();
    const shapeCount = this.shapes.length;
    const classCount = this.classShapes.size;
    try {
      if (this.writeObject(record, 0)) return;
    } catch (error) {
      // The general format meets the same fault, and knows the path to it.
      if (!(error instanceof Refusal)) throw error;
    }
    this.output.rewind(mark);
    this.forgetDefinitions(shapeCount, classCount);
    this.writeGeneral(record);
  }

  finish(): Uint8Array {
    return this.output.finish();
  }

  /** This and the methods below return false at a value that the fast path does not cover. */
  private writeValue(value: unknown, depth: number): boolean {
    return this.output.primitive(value) || this.writeObject(value, depth + 1);
  }

  private writeObject(value: unknown, depth: number): boolean {
    if (typeof value === 'function') return this.writeFunction(value);
    if (typeof value !== 'object' || depth > DEEPEST) return false;
    if (Array.isArray(value) && value.constructor === Array) return this.writeArray(value, depth);
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) return this.writeFields(value!, this.plainShapes, depth);
    return prototype !== null && this.writeInstance(value!, prototype, depth);
  }

  private writeFunction(fn: object): boolean {
    const classNumber = this.functionNumber(fn);
    this.output.byte(RecordTag.Function);
    this.output.natural(classNumber);
    return true;
  }

  private functionNumber(fn: object): number {
    if (!this.classShapes.has(fn)) checkRecordFunction(fn);
    return this.shapesOf(fn).classNumber;
  }

  private writeArray(array: unknown[], depth: number): boolean {
    if (array.length === 2) {
      this.output.byte(RecordTag.Pair);
    } else {
      this.output.byte(RecordTag.Array);
      this.output.natural(array.length);
    }
    for (let index = 0; index < array.length; index++) {
      if (!this.writeValue(array[index], depth)) return false;
    }
    return true;
  }

  private writeFields(value: object, shapes: Shapes, depth: number): boolean {
    const keys = Object.keys(value);
    // A class may keep state under symbols, or in properties that are not enumerable.
    if (shapes !== this.plainShapes && Reflect.ownKeys(value).length !== keys.length) return false;
    const shape = shapes.find(keys);
    shape.number ??= this.defineShape(shape, shapes.classNumber, keys);
    this.output.byte(RecordTag.Object);
    this.output.natural(shape.number);
    const fields = Object.values(value);
    for (let index = 0; index < keys.length; index++) {
      if (!this.writeValue(fields[index], depth)) return false;
    }
    return true;
  }

  private writeInstance(value: object, prototype: object, depth: number): boolean {
    const serializer = serializerFor(prototype);
    if (serializer) {
      const { classNumber } = this.shapesOf(prototype);
      this.output.byte(RecordTag.Serialized);
      this.output.natural(classNumber);
      return this.writeValue(serializer.serialize(value), depth);
    }
    const { base, isDerived } = lineageOf(prototype);
    if (base === 'Object') {
      return this.writeFields(
        value,
        isDerived ? this.shapesOf(prototype) : this.plainShapes,
        depth,
      );
    }
    return !isDerived && this.writeStandard(value, base, depth);
  }

  private writeStandard(value: object, base: string, depth: number): boolean {
    if (base === 'Date' && Object.keys(value).length === 0) {
      this.output.byte(RecordTag.Date);
      this.output.double((value as Date).getTime());
    } else if (ArrayBuffer.isView(value)) {
      this.output.byte(RecordTag.Binary);
      this.output.string(base);
      this.output.block(bytesOf(value as Binary));
    } else if (base === 'Map' || base === 'Set') {
      return this.writeCollection(value as Map<unknown, unknown> | Set<unknown>, depth);
    } else return false;
    return true;
  }

  private writeCollection(
    collection: Map<unknown, unknown> | Set<unknown>,
    depth: number,
  ): boolean {
    const isMap = types.isMap(collection);
    this.output.byte(isMap ? RecordTag.Map : RecordTag.Set);
    this.output.natural(collection.size);
    for (const [key, value] of collection.entries()) {
      if (!this.writeValue(key, depth) || (isMap && !this.writeValue(value, depth))) return false;
    }
    return true;
  }

  private writeGeneral(record: unknown): void {
    // Apart from the block, because the classes that it needs must be defined ahead of it.
    const graph = new ByteWriter();
    try {
      writeGraph(graph, record, (value) => this.describe(value));
    } catch (error) {
      throw error instanceof Refusal ? error.toRecordError() : error;
    }
    this.output.byte(RecordTag.Graph);
    this.output.block(graph.finish());
  }

  private describe(value: object | symbol): Recipe {
    if (typeof value === 'symbol') return symbolRecipe(value);
    if (typeof value === 'function') return new Recipe('attachment', [this.functionNumber(value)]);
    const refer = (prototype: object): Recipe =>
      new Recipe('attachment', [this.shapesOf(prototype).classNumber]);
    const prototype = Object.getPrototypeOf(value);
    const serializer = prototype && serializerFor(prototype);
    return serializer
      ? new Recipe('serializedRecord', [refer(prototype), serializer.serialize(value)])
      : dataRecipe(value, refer);
  }

  private shapesOf(prototype: object): Shapes {
    let shapes = this.classShapes.get(prototype);
    if (!shapes) {
      const { key, bytes } = definitionOf(prototype);
      this.output.byte(RecordTag.Class);
      this.output.string(key);
      this.output.block(bytes);
      this.classShapes.set(prototype, (shapes = new Shapes(this.classShapes.size + 1)));
    }
    return shapes;
  }

  private defineShape(shape: Shape, classNumber: number, keys: string[]): number {
    this.output.byte(RecordTag.Shape);
    this.output.natural(classNumber);
    this.output.natural(keys.length);
    for (const key of keys) this.output.string(key);
    return this.shapes.push(shape) - 1;
  }

  /** Drops the shapes and classes whose definitions were in bytes that have been taken back. */
  private forgetDefinitions(shapeCount: number, classCount: number): void {
    for (const shape of this.shapes.splice(shapeCount)) shape.number = undefined;
    for (const [prototype, { classNumber }] of this.classShapes) {
      if (classNumber > classCount) this.classShapes.delete(prototype);
    }
  }
}
