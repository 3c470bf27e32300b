/** The loop of both shells: read an input, run it, and go on after a fault or a Ctrl-C. */
import type { SparkSession } from '@firesteel/api';
import { exitWhenFlushed, Interruption, untilAborted } from '../interruption';
import { printNote } from './colors';
import { printError } from './errors';
import { History } from './history';
import { LineReader, type Completions } from './line-reader';

export interface Language {
  readonly prompt: string;
  readonly greeting: string;
  readonly help: string;
  /** Its name in the home folder. */
  readonly historyFile: string;
  /** Whether `input` can run as it is. `ahead` holds the lines that were pasted or piped with it. */
  isComplete(input: string, ahead: readonly string[]): boolean;
  /** An input of several lines as one that means the same, if there is such a line. */
  asOneLine?(input: string): string | undefined;
  /** `before` starts with the earlier lines of the input. */
  complete(before: string, after: string): Promise<Completions>;
  /** Runs an input and prints its result. */
  run(input: string, signal: AbortSignal): Promise<void>;
}

const EXIT = /^\s*(\.?(exit|quit)(\(\))?|\\q)\s*;?\s*$/i;
const HELP = /^\s*(\.?help|\\\?)\s*;?\s*$/i;

/** On a terminal, a shell. With piped input it has no prompts, and ends at the first fault. */
export class Dialogue {
  private readonly history: History | undefined;
  private readonly reader: LineReader;
  private readonly ending: Interruption;
  /** The lines of the input so far. */
  private pending: string[] = [];
  private running: AbortController | undefined;
  private hasEnded = false;

  constructor(
    private readonly spark: SparkSession,
    private readonly language: Language,
  ) {
    const history = process.stdin.isTTY ? new History(language.historyFile) : undefined;
    const complete: Language['complete'] = (before, after) =>
      language.complete([...this.pending, before].join('\n'), after);
    const interrupt = (): void => this.interrupt();
    this.history = history;
    this.reader = new LineReader(history && { history, complete, interrupt });
    this.ending = new Interruption(() => this.end()).watch();
    if (history) process.off('SIGINT', this.ending.endAt).on('SIGINT', interrupt);
    process.on('uncaughtException', (error) => this.reportStray(error));
  }

  /** Runs until the input ends, and then ends the process. */
  async hold(): Promise<never> {
    if (this.history) printNote(this.language.greeting);
    while (!this.hasEnded) {
      const input = await this.read();
      if (input === undefined || EXIT.test(input)) break;
      if (HELP.test(input)) console.log(this.language.help);
      else await this.run(input);
    }
    this.reader.close();
    await this.spark.stop();
    return exitWhenFlushed();
  }

  private async read(): Promise<string | undefined> {
    for (this.pending = []; ;) {
      const line = await this.reader.next(this.currentPrompt());
      // What a pipe leaves unfinished is run for the sake of its error.
      const isCutShort = !this.history && !this.hasEnded && this.pending.length > 0;
      if (line === undefined) return isCutShort ? this.pending.join('\n') : undefined;
      const input = [...this.pending, line].join('\n');
      if (EXIT.test(input) || HELP.test(input)) return input;
      this.pending.push(line);
      if (!this.language.isComplete(input, this.reader.ahead)) continue;
      const oneLine = this.language.asOneLine?.(input);
      this.history?.add(oneLine === undefined ? this.pending : [oneLine]);
      return input;
    }
  }

  private currentPrompt(): string {
    const { prompt } = this.language;
    return this.pending.length === 0 ? prompt : '... '.padStart(prompt.length);
  }

  private async run(input: string): Promise<void> {
    const { signal } = (this.running = new AbortController());
    try {
      await untilAborted(this.language.run(input, signal), signal);
    } catch (error) {
      // `vm` has stopped a busy loop at Ctrl-C, and no handler of ours has seen the signal.
      const { code } = Object(error) as NodeJS.ErrnoException;
      if (code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') process.emit('SIGINT', 'SIGINT');
      if (!signal.aborted) this.fail(error);
      else if (!this.hasEnded) printNote('Cancelled.');
    } finally {
      this.running = undefined;
    }
  }

  private fail(error: unknown): void {
    this.reader.interject(() => printError(error));
    if (this.history) return;
    process.exitCode = 1;
    this.end();
  }

  /** From a timer, or from a promise that nobody has awaited. */
  private reportStray(error: unknown): void {
    const isCancellation = Object(error).condition === 'SPARK_JOB_CANCELLED';
    if (!isCancellation) this.fail(error);
  }

  private interrupt(): void {
    const hadText = this.reader.discard() || this.pending.length > 0;
    this.cancel();
    if (this.running) return;
    this.pending = [];
    if (!hadText) this.reader.interject(() => printNote('To leave, press Ctrl-D or type exit.'));
    this.reader.prompt(this.currentPrompt());
  }

  private cancel(): void {
    this.running?.abort();
    this.spark.sparkContext.cancelAllJobs();
  }

  private end(): void {
    this.hasEnded = true;
    this.cancel();
    this.reader.close();
  }
}
