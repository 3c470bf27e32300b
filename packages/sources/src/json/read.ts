/** Reads a range of a JSON file, in a task. */
import {
  BATCH_ROWS,
  structType,
  type Batch,
  type DataType,
  type Field,
  type ListValue,
} from '@firesteel/columnar';
import {
  isJsonArray,
  jsonConverter,
  JsonObject,
  jsonSyntaxOf,
  type Json,
  type Options,
  type Reading,
} from '@firesteel/functions';
import type { Warn } from '../files/format';
import { leniencyOf, type Leniency } from '../files/malformed';
import { checkedOptions } from '../files/options';
import { BATCH_TEXT_BYTES } from '../files/text';
import { faultOf, RecordWalker, type JsonRecord, type RecordConsumer } from './records';
import type { JsonScanner } from './scanner';
import { recordSink, type StructSink } from './sinks';
import type { JsonTask } from './survey';

export interface JsonPiece extends JsonTask {
  /** All the table's columns, and the indexes of those to read. */
  readonly fields: readonly Field[];
  readonly wanted: readonly number[];
  readonly isInferred: boolean;
}

/** Inference takes an empty string for a null, as Spark's does, so its types must read one as that. */
function withEmptyAsNull(json: Json, type: DataType | undefined): Json {
  if (type === undefined || type.kind === 'string') return json;
  if (isJsonArray(json) && type.kind === 'array') {
    return json.map((element) => withEmptyAsNull(element, type.element));
  }
  if (!(json instanceof JsonObject && type.kind === 'struct')) return json === '' ? null : json;
  const types = new Map(type.fields.map((field) => [field.name, field.type]));
  const values = json.values.map((value, i) => withEmptyAsNull(value, types.get(json.keys[i])));
  return new JsonObject(json.keys, values);
}

export class RowGatherer implements RecordConsumer {
  length = 0;
  private readonly leniency: Leniency;
  /** The indexes of the fields that are converted. */
  private readonly read: readonly number[];
  private readonly fields: readonly Field[];
  private readonly sink: StructSink;
  private readonly convert: (json: Json) => Reading;

  constructor(
    private readonly piece: Omit<JsonPiece, 'range'>,
    options: Options,
  ) {
    this.leniency = leniencyOf(options);
    // Which records count as malformed must not depend on the columns that a query uses.
    this.read = [
      ...new Set(this.leniency.mode === 'FAILFAST' ? piece.wanted : piece.fields.keys()),
    ];
    this.fields = this.read.map((index) => piece.fields[index]);
    this.sink = recordSink(this.fields, options, piece.environment);
    this.convert = jsonConverter(structType(this.fields), options, piece.environment);
  }

  scan(scanner: JsonScanner): boolean {
    return this.sink.read(scanner);
  }

  settle(isKept: boolean): void {
    if (isKept) this.length++;
    else this.sink.truncate(this.length);
  }

  add(record: JsonRecord): void {
    const row = this.rowOf(record);
    if (row === undefined) return;
    this.sink.append(row);
    this.length++;
  }

  take(): Batch {
    const { length, children } = this.sink.take();
    this.length = 0;
    return {
      length,
      columns: this.piece.wanted.map((index) => children[this.read.indexOf(index)]),
    };
  }

  /** `undefined` for a record that is dropped. */
  private rowOf(record: JsonRecord): ListValue | undefined {
    const { mode, corruptColumn } = this.leniency;
    const reading = record.json instanceof JsonObject ? this.readingOf(record.json) : undefined;
    const row = reading?.value as ListValue | undefined;
    if (row && !reading?.fault) return row;
    if (mode === 'FAILFAST') throw faultOf(record, reading?.fault);
    if (mode === 'DROPMALFORMED') return undefined;
    return this.fields.map(({ name, type }, i) =>
      name === corruptColumn && type.kind === 'string' ? record.text : (row?.[i] ?? null),
    );
  }

  private readingOf(object: JsonObject): Reading {
    const reading = this.convert(object);
    if (!reading.fault || !this.piece.isInferred) return reading;
    return this.convert(withEmptyAsNull(object, structType(this.fields)));
  }
}

export async function* readJson(piece: JsonPiece, warn: Warn): AsyncGenerator<Batch> {
  const options = checkedOptions(piece.options);
  const rows = new RowGatherer(piece, options);
  let taken = 0;
  for await (const walked of new RecordWalker(piece.range, jsonSyntaxOf(options), rows).walk(
    warn,
  )) {
    // Keys take most of the text, so a batch may take more of it than one of CSV does.
    if (walked - taken < 2 * BATCH_TEXT_BYTES && rows.length < BATCH_ROWS) continue;
    taken = walked;
    yield rows.take();
  }
  yield rows.take();
}
