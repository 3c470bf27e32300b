/** Finds the type of a range of a JSON file, in a task. */
import { childTypes, field, STRING, structType, VOID, type DataType } from '@firesteel/columnar';
import { RecordFault } from '@firesteel/filesystem';
import {
  JsonObject,
  jsonSyntaxOf,
  jsonTypeFinder,
  mergeJsonTypes,
  type Environment,
  type Json,
  type Options,
} from '@firesteel/functions';
import { leniencyOf, type Leniency } from '../files/malformed';
import { checkedOptions } from '../files/options';
import { MAX_COLUMNS } from '../files/text';
import {
  faultOf,
  RecordWalker,
  type JsonRange,
  type JsonRecord,
  type RecordConsumer,
} from './records';
import type { JsonScanner } from './scanner';
import { Shape } from './shape';

export interface JsonTask {
  readonly range: JsonRange;
  readonly options: ReadonlyMap<string, string>;
  readonly environment: Environment;
}

export interface JsonSurveyRequest extends JsonTask {
  /** How much of the range's start to look at. */
  readonly bytes: number;
}

/** In pairs, so that many small types do not each cost a copy of a large one. */
export function mergeAll(types: readonly DataType[]): DataType {
  if (types.length <= 1) return types[0] ?? VOID;
  const half = types.length >> 1;
  return mergeJsonTypes(mergeAll(types.slice(0, half)), mergeAll(types.slice(half)));
}

function widestStruct(type: DataType): number {
  const children = childTypes(type);
  return children.reduce((most, child) => Math.max(most, widestStruct(child)), children.length);
}

class TypeSurvey implements RecordConsumer {
  count = 0;
  private type: DataType = VOID;
  private shape = new Shape(VOID);
  /** The types of the records that the shape did not hold. They are merged in a few at a time. */
  private readonly pending: DataType[] = [];
  private patience = 0;
  private readonly typeOf: (json: Json) => DataType;
  private readonly leniency: Leniency;

  constructor(options: Options, environment: Environment) {
    this.typeOf = jsonTypeFinder(options, environment);
    this.leniency = leniencyOf(options);
  }

  scan(scanner: JsonScanner): boolean {
    return this.shape.holds(scanner);
  }

  settle(isKept: boolean): void {
    if (isKept) this.count++;
  }

  add(record: JsonRecord): void {
    const { mode, corruptColumn } = this.leniency;
    this.count++;
    if (record.json instanceof JsonObject) this.pending.push(this.typeOf(record.json));
    else if (mode === 'FAILFAST') throw faultOf(record);
    else if (mode === 'PERMISSIVE') this.pending.push(structType([field(corruptColumn, STRING)]));
    if (this.pending.length > this.patience) this.mergePending(record.offset);
  }

  result(): DataType {
    return mergeJsonTypes(this.type, mergeAll(this.pending));
  }

  private mergePending(offset: number): void {
    this.type = this.result();
    this.pending.length = 0;
    const width = widestStruct(this.type);
    if (width > MAX_COLUMNS) {
      const advice = 'If they are data, give a schema with a MAP in their place';
      throw new RecordFault(offset, `objects have over ${MAX_COLUMNS} different keys. ${advice}.`);
    }
    this.shape = new Shape(this.type);
    this.patience = Math.max(width / 8, Math.min(64, this.patience + 1));
  }
}

/** The type that fits every record, and their number. */
export async function surveyJson(request: JsonSurveyRequest): Promise<[DataType, number]> {
  const options = checkedOptions(request.options);
  const survey = new TypeSurvey(options, request.environment);
  const walker = new RecordWalker(request.range, jsonSyntaxOf(options), survey);
  for await (const walked of walker.walk(() => {})) if (walked >= request.bytes) break;
  return [survey.result(), survey.count];
}
