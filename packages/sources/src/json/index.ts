import { structType, VOID, type Field } from '@firesteel/columnar';
import type { FileStatus } from '@firesteel/filesystem';
import {
  JSON_INFERENCE_OPTIONS,
  JSON_SYNTAX_OPTIONS,
  jsonFormatter,
  jsonSyntaxOf,
  mergeJsonTypes,
  settledJsonType,
  TEMPORAL_OPTIONS,
} from '@firesteel/functions';
import type { FileFormat, FileRequest, FileTable } from '../files/format';
import { lineEncoder } from '../files/line-writer';
import { LENIENCY_OPTIONS, leniencyOf } from '../files/malformed';
import { FileMemo } from '../files/memo';
import { withMicroseconds } from '../files/options';
import { defineTask, mapFiles, taskCountFor } from '../files/tasks';
import { contentBytes, cutAtLines, encodingOption, inspectText, rangeBytes } from '../files/text';
import { readJson, surveyJson, type JsonPiece, type JsonTask } from './read';
import { isDocument } from './records';

/** For estimating the rows of files that a declared schema spares us from reading. */
const ASSUMED_RECORD_BYTES = 200;

const surveyAll = defineTask('sources.surveyJson', surveyJson);
const inferred = new FileMemo<[fields: readonly Field[], rows: number]>(100);

async function tasksOf(
  status: FileStatus,
  { options, environment }: FileRequest,
  size: number,
): Promise<JsonTask[]> {
  const file = await inspectText(status.path, encodingOption(options));
  const whole = options.boolean('multiLine') ?? (await isDocument(file, jsonSyntaxOf(options)));
  const ranges = whole
    ? [{ file, start: 0, end: Infinity }]
    : await cutAtLines(file, 0, status.size, size);
  return ranges.map((range) => ({
    range: { ...range, isDocument: whole },
    options: options.values,
    environment,
  }));
}

/** Every record is looked at. As in Spark, the columns are sorted by name. */
function infer(
  { files, options, context, environment }: FileRequest,
  tasks: readonly JsonTask[],
): Promise<[readonly Field[], number]> {
  return inferred.get(files, [options.values, environment], async () => {
    const surveys = await surveyAll(context, tasks, contentBytes(files));
    const type = settledJsonType(
      surveys.map(([each]) => each).reduce(mergeJsonTypes, VOID),
      options,
    );
    return [
      type?.kind === 'struct' ? type.fields : [],
      surveys.reduce((sum, [, rows]) => sum + rows, 0),
    ];
  });
}

async function openJson(request: FileRequest): Promise<FileTable<JsonPiece>> {
  const { files, schema, options } = request;
  leniencyOf(options);
  const total = contentBytes(files);
  const size = Math.ceil(total / taskCountFor(total, request));
  const tasks = await mapFiles(files, (status) => tasksOf(status, request, size));
  const [fields, rows] = schema
    ? [schema, Math.ceil(total / ASSUMED_RECORD_BYTES)]
    : await infer(request, tasks.flat());
  return {
    fields,
    statistics: { rows },
    pieces: (file, { fields: wanted }) =>
      tasks[file].map((task) => ({
        bytes: rangeBytes(task.range, files[file]),
        data: { ...task, fields, wanted },
      })),
  };
}

export const JSON_FORMAT: FileFormat<JsonPiece> = {
  name: 'json',
  extensions: ['json', 'jsonl', 'ndjson'],
  options: [
    ...JSON_SYNTAX_OPTIONS,
    ...JSON_INFERENCE_OPTIONS,
    ...TEMPORAL_OPTIONS,
    ...LENIENCY_OPTIONS,
    'multiLine',
    'encoding',
    'charset',
    'compression',
    'ignoreNullFields',
  ],
  supports: (type) => type.kind !== 'interval',
  open: openJson,
  read: readJson,
  encoder({ fields, options, environment }) {
    return lineEncoder(
      '.json',
      options,
      jsonFormatter(structType(fields), withMicroseconds(options), environment),
    );
  },
};
