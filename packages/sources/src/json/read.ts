/** What tasks do with a range of a JSON file: find its type, and read it. */
import {
  BATCH_ROWS,
  batchOf,
  field,
  STRING,
  structType,
  VOID,
  type Batch,
  type DataType,
  type Field,
  type ListValue,
} from '@firesteel/columnar';
import {
  jsonConverter,
  JsonObject,
  JsonSyntaxFault,
  jsonSyntaxOf,
  jsonTypeFinder,
  mergeJsonTypes,
  printJson,
  type Environment,
} from '@firesteel/functions';
import { excerptOf, RecordFault } from '../files/errors';
import type { Warn } from '../files/format';
import { LENIENCY_ADVICE, leniencyOf } from '../files/malformed';
import { checkedOptions } from '../files/options';
import { locateFault } from '../files/text';
import { jsonRecords, type JsonRange, type JsonRecord } from './records';

export interface JsonTask {
  readonly range: JsonRange;
  readonly options: ReadonlyMap<string, string>;
  readonly environment: Environment;
}

export interface JsonPiece extends JsonTask {
  /** All the table's columns, and the indexes of those to read. */
  readonly fields: readonly Field[];
  readonly wanted: readonly number[];
}

function faultOf({ json, offset }: JsonRecord, misfit?: string): RecordFault {
  let reason = misfit;
  if (json instanceof JsonSyntaxFault)
    reason = `this is not JSON, as ${json.expected} was expected`;
  else if (!(json instanceof JsonObject)) reason = `${excerptOf(printJson(json))} is not an object`;
  return new RecordFault(offset, `${reason}. ${LENIENCY_ADVICE}`);
}

/** The type that fits every record, and their number. */
export async function surveyJson({
  range,
  options: values,
  environment,
}: JsonTask): Promise<[DataType, number]> {
  const options = checkedOptions(values);
  const { mode, corruptColumn } = leniencyOf(options);
  const typeOf = jsonTypeFinder(options, environment);
  const ofMalformed = mode === 'PERMISSIVE' ? structType([field(corruptColumn, STRING)]) : VOID;
  let [type, count] = [VOID, 0];
  try {
    for await (const records of jsonRecords(range, jsonSyntaxOf(options), () => {})) {
      count += records.length;
      for (const record of records) {
        const { json } = record;
        if (!(json instanceof JsonObject) && mode === 'FAILFAST') throw faultOf(record);
        type = mergeJsonTypes(type, json instanceof JsonObject ? typeOf(json) : ofMalformed);
      }
    }
  } catch (error) {
    throw await locateFault(range.file, error);
  }
  return [type, count];
}

/** The converter gives `undefined` for a record that is dropped. */
function rowConverter(piece: JsonPiece): (record: JsonRecord) => ListValue | undefined {
  const options = checkedOptions(piece.options);
  const { mode, corruptColumn } = leniencyOf(options);
  // Which records count as malformed must not depend on the columns that a query uses.
  const read = mode === 'FAILFAST' ? piece.wanted : [...piece.fields.keys()];
  const fields = read.map((index) => piece.fields[index]);
  const places = piece.wanted.map((index) => read.indexOf(index));
  const convert = jsonConverter(structType(fields), options, piece.environment);
  const holdsText = ({ name, type }: Field): boolean =>
    name === corruptColumn && type.kind === 'string';
  return (record) => {
    const reading = record.json instanceof JsonObject ? convert(record.json) : undefined;
    const row = reading?.value as ListValue | undefined;
    if (row && !reading?.fault) return places.map((place) => row[place]);
    if (mode === 'FAILFAST') throw faultOf(record, reading?.fault);
    if (mode === 'DROPMALFORMED') return undefined;
    return places.map((place) => (holdsText(fields[place]) ? record.text : (row?.[place] ?? null)));
  };
}

export async function* readJson(piece: JsonPiece, warn: Warn): AsyncGenerator<Batch> {
  const { range, fields, wanted } = piece;
  const [convert, types] = [rowConverter(piece), wanted.map((index) => fields[index].type)];
  try {
    for await (const records of jsonRecords(
      range,
      jsonSyntaxOf(checkedOptions(piece.options)),
      warn,
    )) {
      for (let start = 0; start < records.length; start += BATCH_ROWS) {
        const rows = records.slice(start, start + BATCH_ROWS).map(convert);
        yield batchOf(
          types,
          rows.filter((row) => row !== undefined),
        );
      }
    }
  } catch (error) {
    throw await locateFault(range.file, error);
  }
}
