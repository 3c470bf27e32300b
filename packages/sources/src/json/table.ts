/** Plans the reading of some JSON files: their columns, and ranges that start at records. */
import type { Field } from '@firesteel/columnar';
import { inspectText, type FileStatus } from '@firesteel/filesystem';
import { jsonSyntaxOf, settledJsonType } from '@firesteel/functions';
import type { FileRequest, FileTable } from '../files/format';
import { leniencyOf } from '../files/malformed';
import { FileMemo } from '../files/memo';
import { defineTask, mapFiles } from '../files/tasks';
import {
  checkLineSeparator,
  contentBytes,
  cutAtLines,
  declaredEncoding,
  rangeBytes,
  rangeSizeFor,
  sampledBytes,
  samplingRatioOption,
} from '../files/text';
import type { JsonPiece } from './read';
import { isDocument, type JsonRange } from './records';
import { mergeAll, surveyJson, type JsonTask } from './survey';

/** For estimating the rows of files that a declared schema spares us from reading. */
const ASSUMED_RECORD_BYTES = 200;

const surveyAll = defineTask('sources.surveyJson', surveyJson);
const inferred = new FileMemo<[fields: readonly Field[], rows: number]>(100);
const cut = new FileMemo<JsonRange[]>(2000);

async function tasksOf(
  status: FileStatus,
  request: FileRequest,
  size: number,
): Promise<JsonTask[]> {
  const { options, environment } = request;
  const ranges = await cut.get([status], [options.values, size], async () => {
    const file = await inspectText(status, declaredEncoding(options));
    if (options.boolean('multiLine') ?? (await isDocument(file, jsonSyntaxOf(options)))) {
      return [{ file, start: 0, end: Infinity, isDocument: true }];
    }
    const lines = await cutAtLines(file, 0, status.size, size);
    return lines.map((range) => ({ ...range, isDocument: false }));
  });
  return ranges.map((range) => ({ range, options: options.values, environment }));
}

/** As in Spark, the columns are sorted by name. */
function infer(request: FileRequest): Promise<[readonly Field[], number]> {
  const { files, options, context, environment } = request;
  return inferred.get(files, [options.values, environment], async () => {
    const [ratio, size] = [samplingRatioOption(options), rangeSizeFor(files, request)];
    const requests = await mapFiles(files, async (status) => {
      const tasks = await tasksOf(status, request, size);
      return tasks.map((task) => ({ ...task, bytes: sampledBytes(task.range, status, ratio) }));
    });
    const surveys = await surveyAll(context, requests.flat(), contentBytes(files));
    const type = settledJsonType(mergeAll(surveys.map(([each]) => each)), options);
    const rows = surveys.reduce((sum, [, count]) => sum + count, 0);
    return [type?.kind === 'struct' ? type.fields : [], Math.ceil(rows / ratio)];
  });
}

export async function openJson(request: FileRequest): Promise<FileTable<JsonPiece>> {
  const { files, schema, options } = request;
  for (const check of [leniencyOf, checkLineSeparator, declaredEncoding]) check(options);
  const [fields, rows] = schema
    ? [schema, Math.ceil(contentBytes(files) / ASSUMED_RECORD_BYTES)]
    : await infer(request);
  let size = 0;
  return {
    fields,
    statistics: { rows },
    async prepare(needed) {
      size = rangeSizeFor(
        needed.map((index) => files[index]),
        request,
      );
    },
    async pieces(index, { fields: wanted }) {
      return (await tasksOf(files[index], request, size)).map((task) => ({
        bytes: rangeBytes(task.range, files[index]),
        data: { ...task, fields, wanted, isInferred: !schema },
      }));
    },
  };
}
