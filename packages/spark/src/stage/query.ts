import { Table, Utf8, vectorFromArray } from 'apache-arrow';
import { localRelation, References, type Query } from '../connect/relations';
import { INCOMPLETE, Target } from '../rows';
import { PADDING } from '../shipping/launch-script';
import type { Feed, Inputs } from './inputs';
import type { KeptOutput } from './kept-output';
import { keyOfPartition } from './partition-keys';

/**
 * A stage as Spark SQL. The text is made only of our own words and of numbers. All that comes from
 * the user is in the stage's description, which travels beside the text as a relation of one row.
 */

/** What Spark's error says when rows that it had to compute again turned out incomplete. */
export const ROWS_LOST = 'FIRESTEEL_ROWS_LOST';

/** What it says when a task failed. The task's place and its sealed ending follow. */
export const TASK_FAILED = 'FIRESTEEL_TASK_FAILED';

const FORMAT = `ROW FORMAT DELIMITED FIELDS TERMINATED BY ','`;

export interface StagePlan {
  readonly taskCount: number;
  readonly inputs: Inputs;
  /** The shell command that starts a task. */
  readonly command: string;
  /** The data of the row that starts each task. */
  readonly description: string;
}

/** An expression for the value that a map has for `key`, or null. Spark parses the table once. */
function lookUp(key: string, values: ReadonlyMap<number, unknown>, type: string): string {
  const least = [...values.keys()].reduce((a, b) => Math.min(a, b));
  const table: unknown[] = [];
  for (const [index, value] of values) table[index - least] = value;
  return `get(from_json('${JSON.stringify(table)}', 'array<${type}>'), ${key} - ${least})`;
}

function counts({ blocks, portion: { excluded } }: Feed): string {
  const exclusion = excluded.size > 0 ? ` AND writer NOT IN (${[...excluded].join()})` : '';
  return `target = ${blocks.id}${exclusion}`;
}

function unlessIncomplete(expression: string): string {
  return `IF(part = ${INCOMPLETE}, raise_error('${ROWS_LOST}'), ${expression})`;
}

function startRows(taskCount: number, partitionCount: number): string {
  return `SELECT ${Target.Start} AS target, 0 AS part, int(id) AS writer, 0 AS seq, X'' AS data
    FROM range(0, ${taskCount}, 1, ${partitionCount})`;
}

function routedRows(feed: Feed, references: References): string {
  const readers = new Map([...feed.readers].map(([partition, tasks]) => [partition, [...tasks]]));
  const tasks = unlessIncomplete(lookUp('part', readers, 'array<int>'));
  const source = feed.portion.output.nameIn(references);
  return `SELECT *, explode(${tasks}) AS task FROM ${source} WHERE ${counts(feed)}`;
}

/** One Spark shuffle takes every row to each task that reads it. */
function shuffledRows(taskCount: number, feeds: readonly Feed[], references: References): string {
  const keys = new Map(
    Array.from({ length: taskCount }, (_, task) => [task, keyOfPartition(task)]),
  );
  const starts = `SELECT *, writer AS task FROM (${startRows(taskCount, 1)})`;
  const routed = feeds.map((feed) => routedRows(feed, references));
  return `SELECT /*+ REPARTITION(${taskCount}, key) */ * FROM (
    SELECT *, ${lookUp('task', keys, 'int')} AS key
    FROM (${[starts, ...routed].join('\n    UNION ALL ')}))`;
}

/** The marker of each earlier task becomes the start of the task that follows it. */
function rowsInPlace(
  feeds: readonly Feed[],
  inPlace: NonNullable<Inputs['inPlace']>,
  references: References,
): string {
  const isMarker = `target = ${Target.Marker}`;
  const successor = lookUp('writer', inPlace.successors, 'int');
  const wanted = feeds.map((feed) => {
    const partitions = [INCOMPLETE, ...feed.readers.keys()];
    return `(${counts(feed)} AND part IN (${partitions.join()}))`;
  });
  return `SELECT IF(${isMarker}, ${Target.Start}, target) AS target, ${unlessIncomplete('part')} AS part,
      IF(${isMarker}, ${successor}, writer) AS writer, seq, data
    FROM ${inPlace.output.nameIn(references)}
    WHERE (${isMarker} AND ${successor} IS NOT NULL) OR ${wanted.join(' OR ')}`;
}

function inputRows(
  { taskCount, inputs: { feeds, inPlace } }: StagePlan,
  references: References,
): string {
  if (feeds.length === 0) return startRows(taskCount, taskCount);
  return inPlace
    ? rowsInPlace(feeds, inPlace, references)
    : shuffledRows(taskCount, feeds, references);
}

/** Runs every task, and gives all their rows. */
export function stageQuery(plan: StagePlan): Query {
  const references = new References();
  const oneRow = new Table({ data: vectorFromArray([plan.description], new Utf8()) });
  const description = references.nameOf(localRelation(oneRow));
  const isStart = `target = ${Target.Start}`;
  const sorted = `SELECT target, part, writer, data,
      explode(IF(${isStart}, sequence(0, ${PADDING.rows}), array(seq))) AS seq
    FROM (${inputRows(plan, references)})
    SORT BY target DESC, writer, seq`;
  // Padding of one length would be folded into a constant, and printed in every plan.
  const data = `CASE WHEN NOT ${isStart} THEN string(data)
      WHEN seq = 0 THEN (SELECT data FROM ${description}) ELSE space(${PADDING.rowLength} + seq) END`;
  const failure = `raise_error(concat_ws('_', '${TASK_FAILED}', string(writer), data))`;
  // As a string, `data` would be copied twice more into the statistics of each cached batch.
  const text = `SELECT IF(target = ${Target.Failure}, ${failure}, target) AS target,
    part, writer, seq, binary(data) AS data FROM (
    SELECT TRANSFORM(target, part, writer, seq, ${data}) ${FORMAT}
    USING '${plan.command}'
    AS (target INT, part INT, writer INT, seq INT, data STRING) ${FORMAT}
    FROM (${sorted}))`;
  return { text, references };
}

/** Computes a kept stage, and gives only the rows that are meant for the driver. */
export function driverRowsQuery(output: KeptOutput): Query {
  const references = new References();
  return { text: `SELECT * FROM ${output.nameIn(references)} WHERE target < 0`, references };
}
