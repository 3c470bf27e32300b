import { portable } from '@firesteel/closure';
import {
  createStagedFile,
  writeOutput,
  type StagedFile,
  type StagedOutput,
} from '@firesteel/filesystem';
import type { Lineage } from '../lineage/lineage';
import { step, watched } from '../operators/calls';
import { prepare, runJob } from '../scheduler/run';
import type { TaskContext } from '../task/context';
import { fromPromise, mapCursor, PAUSE, type Cursor } from '../task/cursor';
import type { Operator } from '../task/program';
import { recordText } from './record-text';

export function partName(partition: number): string {
  return `part-${String(partition).padStart(5, '0')}`;
}

/** Writes a partition's file, and gives it as the one record for the driver to commit. */
export function writePart(
  context: TaskContext,
  output: StagedOutput,
  extension: string,
  content: AsyncIterable<string | Uint8Array>,
): Cursor<StagedFile> {
  return fromPromise(context, async () => {
    const file = await createStagedFile(output, partName(context.partition) + extension);
    context.onCompletion(() => file.abandon());
    for await (const piece of content) await file.write(piece);
    return [await file.finish()];
  });
}

export async function saveParts(
  parent: Lineage,
  path: string | URL,
  label: string,
  writer: (output: StagedOutput) => Operator,
): Promise<void> {
  await prepare(parent);
  await writeOutput(path, 'error', async (output) => {
    return (await runJob<StagedFile>(step(parent, label, writer(output)))).flat();
  });
}

const PIECE_LENGTH = 256 * 1024;

function nextLines(lines: Cursor<string>): string {
  let text = '';
  while (text.length < PIECE_LENGTH) {
    const line = lines.next();
    if (line === PAUSE) break;
    text += `${line}\n`;
  }
  return text;
}

/** The records as lines of text, many at a time. */
export async function* textOf(records: Cursor, context: TaskContext): AsyncGenerator<string> {
  const lines = mapCursor(records, watched(context, recordText));
  while (await lines.refill()) {
    for (let text = nextLines(lines); text !== ''; text = nextLines(lines)) yield text;
  }
}

export const writeText = portable(
  'rdd.saveAsTextFile',
  (output: StagedOutput, extension: string): Operator =>
    ([input], context) =>
      writePart(context, output, extension, textOf(input, context)),
);
