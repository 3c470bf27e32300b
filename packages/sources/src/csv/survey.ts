/**
 * A first pass over a file's ranges, in parallel, that finds where records really start and what
 * the columns hold.
 *
 * A range is cut at a line break, which may lie inside quotes. The first range is surely right, and
 * a right one that ends inside quotes tells where the next must start instead. That one is then
 * surveyed again. Any reading soon falls back into step, so two rounds nearly always settle it.
 */
import { locateFault, RecordFault, type TextRange } from '@firesteel/filesystem';
import type { SparkContext } from '@firesteel/rdd';
import { defineTask } from '../files/tasks';
import { CsvBlocks } from './blocks';
import { endsAtRecord } from './boundary';
import { TypeGuesser, UNSEEN, type Candidates } from './inference';
import type { Dialect } from './records';
import type { ValueSettings } from './settings';

export interface SurveyRequest {
  readonly range: TextRange;
  readonly dialect: Dialect;
  /** Present if types are wanted. */
  readonly inference?: {
    readonly width: number;
    readonly values: ValueSettings;
    /** How much of the range's start to find them from. */
    readonly bytes: number;
  };
}

export interface Survey {
  readonly range: TextRange;
  readonly candidates: readonly Candidates[];
  /** The start of a record that the range's end cuts short. */
  readonly unfinishedAt?: number;
  /** It counts only once the range is known to start at a record. */
  readonly fault?: { readonly offset: number; readonly reason: string };
}

async function surveyRange({ range, dialect, inference }: SurveyRequest): Promise<Survey> {
  const candidates = Array<Candidates>(inference?.width ?? 0).fill(UNSEEN);
  const sampleEnd = range.start + (inference?.bytes ?? 0);
  let isEndKnown: Promise<boolean> | undefined;
  const mayStop = (): Promise<boolean> => (isEndKnown ??= endsAtRecord(range, dialect));
  if (!inference && (await mayStop())) return { range, candidates };
  const guesser = inference && new TypeGuesser(inference.values);
  const blocks = new CsvBlocks(range, dialect, range.end === Infinity);
  try {
    for await (const block of blocks) {
      const isSampled = blocks.offset < sampleEnd && candidates.some((left) => left !== 0);
      if (!isSampled && (await mayStop())) return { range, candidates };
      const records = blocks.recordsOf(block);
      if (!isSampled) continue;
      candidates.forEach((left, i) => (candidates[i] = guesser!.narrow(left, records, i)));
    }
  } catch (error) {
    if (!(error instanceof RecordFault)) throw error;
    return { range, candidates, fault: { offset: error.offset, reason: error.message } };
  }
  return { range, candidates, unfinishedAt: blocks.isUnfinished ? blocks.offset : undefined };
}

const surveyAll = defineTask('sources.surveyCsv', surveyRange);

/** Where each range should start, going by the survey of the one before it. */
function startsAfter(surveys: readonly Survey[], requests: readonly SurveyRequest[]): number[] {
  return requests.map(({ range }, i) => {
    const isFirstOfFile = i === 0 || surveys[i - 1].range.end === Infinity;
    return isFirstOfFile ? range.start : (surveys[i - 1].unfinishedAt ?? range.start);
  });
}

async function throwIfFaulty({ range, fault }: Survey): Promise<void> {
  if (fault) throw await locateFault(range.file, new RecordFault(fault.offset, fault.reason));
}

/** Takes the ranges of some files, in order, and returns their surveys with the ranges put right. */
export async function surveyRanges(
  context: SparkContext,
  requests: readonly SurveyRequest[],
  bytes: number,
): Promise<Survey[]> {
  const surveys = await surveyAll(context, requests, bytes);
  for (;;) {
    const starts = startsAfter(surveys, requests);
    const wrong = [...surveys.keys()].filter((i) => surveys[i].range.start !== starts[i]);
    for (const survey of surveys.slice(0, wrong[0])) await throwIfFaulty(survey);
    if (wrong.length === 0) break;
    const again = wrong.map((i) => ({
      ...requests[i],
      range: { ...requests[i].range, start: starts[i] },
    }));
    const redone = await surveyAll(context, again, bytes);
    wrong.forEach((index, i) => (surveys[index] = redone[i]));
  }
  return surveys.map((survey) => {
    return { ...survey, range: { ...survey.range, end: survey.unfinishedAt ?? survey.range.end } };
  });
}
