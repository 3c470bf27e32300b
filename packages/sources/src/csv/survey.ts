/**
 * A first pass over a file's ranges, in parallel, that finds where records really start and what
 * the columns hold.
 *
 * A range is cut at a line break, which may lie inside quotes. The first range is surely right, and
 * a right one that ends inside quotes tells where the next must start instead. That one is then
 * surveyed again. Any reading soon falls back into step, so two rounds nearly always settle it.
 */
import type { SparkContext } from '@firesteel/rdd';
import { LineBlocks } from '../files/blocks';
import { RecordFault } from '../files/errors';
import { defineTask } from '../files/tasks';
import { locateFault, readText, type TextRange } from '../files/text';
import { TypeGuesser, UNSEEN, type Candidates } from './inference';
import { recordsOf, unclosedQuote } from './read';
import type { ValueSettings } from './spellings';
import type { Dialect } from './tokenizer';

export interface SurveyRequest {
  readonly range: TextRange;
  readonly dialect: Dialect;
  /** Present if the types of this many columns are wanted. */
  readonly inference?: { readonly width: number; readonly values: ValueSettings };
}

export interface Survey {
  readonly range: TextRange;
  readonly candidates: readonly Candidates[];
  /** The start of a record that the range's end cuts short. */
  readonly unfinishedAt?: number;
  /** It counts only once the range is known to start at a record. */
  readonly fault?: { readonly offset: number; readonly reason: string };
}

async function hasQuotes({ range, dialect }: SurveyRequest): Promise<boolean> {
  if (dialect.quote === '') return false;
  for await (const block of readText(range)) {
    if (block.includes(dialect.quote.charCodeAt(0))) return true;
  }
  return false;
}

async function surveyRange(request: SurveyRequest): Promise<Survey> {
  const { range, dialect, inference } = request;
  const candidates = Array<Candidates>(inference?.width ?? 0).fill(UNSEEN);
  if (!inference && (range.end === Infinity || !(await hasQuotes(request)))) {
    return { range, candidates };
  }
  const guesser = inference && new TypeGuesser(inference.values);
  const blocks = new LineBlocks(range);
  try {
    for await (const records of recordsOf(blocks, dialect)) {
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

async function throwIfFaulty({ range, fault, unfinishedAt }: Survey): Promise<void> {
  if (fault) throw await locateFault(range.file, new RecordFault(fault.offset, fault.reason));
  if (unfinishedAt === undefined || range.end < Infinity) return;
  throw await locateFault(range.file, unclosedQuote(unfinishedAt));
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
