import { SparkError } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import { invalidArgument } from '../arguments';
import { fromChunks } from '../task/cursor';
import { preview } from '../task/failure';
import type { Operator } from '../task/program';
import { textOf } from './save';

const PIECE = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)|([^\s'"\\]+)/gs;
const WORD = new RegExp(`(?:${PIECE.source})+`, 'gs');

function unquote(word: string): string {
  return word.replace(
    PIECE,
    (_, single?: string, double?: string, escaped?: string, bare?: string) =>
      single ?? double?.replace(/\\(["\\])/g, '$1') ?? escaped ?? bare!,
  );
}

/** Cuts a command into words at spaces, obeying quotes and backslashes. No shell is involved. */
export function commandWords(command: unknown): string[] {
  const isBalanced = typeof command === 'string' && command.replace(WORD, '').trim() === '';
  const words = isBalanced ? command.match(WORD)?.map(unquote) : command;
  if (Array.isArray(words) && words.length > 0) return words.map(String);
  throw invalidArgument('pipe', 'a command whose quotes are closed', preview(command));
}

export function checkEnvironment(env: unknown): Record<string, string> {
  const entries = Object.entries(env ?? {});
  if (entries.every(([, value]) => typeof value === 'string')) return Object.fromEntries(entries);
  throw invalidArgument('pipe', 'environment variables as its second argument', preview(env));
}

async function* linesOf(output: AsyncIterable<string>): AsyncGenerator<string[]> {
  let unfinished = '';
  for await (const text of output) {
    const lines = (unfinished + text).split('\n');
    unfinished = lines.pop()!;
    yield lines;
  }
  if (unfinished !== '') yield [unfinished];
}

function pipeFailure(words: string[], fault: string): SparkError {
  return new SparkError('PIPE_FUNCTION_EXITED', `The command \`${words.join(' ')}\` ${fault}.`);
}

export const pipeThrough = portable(
  'rdd.pipe',
  (words: string[], env: Record<string, string>, checkCode: boolean): Operator =>
    ([input], context) =>
      fromChunks(context, async function* () {
        const { spawn } = await import('node:child_process');
        const child = spawn(words[0], words.slice(1), {
          env: { ...process.env, ...env },
          stdio: ['pipe', 'pipe', 'inherit'],
          signal: context.signal,
          killSignal: 'SIGKILL',
        });
        const ended = new Promise<string | undefined>((resolve) => {
          child.on('error', (error) => resolve(`could not be started (${error.message})`));
          child.on('close', (code, signal) => {
            if (signal) resolve(`was ended by ${signal}`);
            else resolve(checkCode && code !== 0 ? `exited with code ${code}` : undefined);
          });
        });
        // A command such as `head` may stop reading, and that is no failure.
        child.stdin.on('error', () => {});

        async function feed(): Promise<void> {
          for await (const text of textOf(input, context)) {
            if (await new Promise((written) => child.stdin.write(text, written))) return;
          }
        }
        const fed = feed().finally(() => child.stdin.end());
        fed.catch(() => {});
        context.onCompletion(() => {
          child.kill();
          child.stdin.destroy();
        });

        yield* linesOf(child.stdout.setEncoding('utf8'));
        await fed;
        const fault = await ended;
        if (fault) throw pipeFailure(words, fault);
      }),
);
