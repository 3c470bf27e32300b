import { createInterface, type Interface } from 'node:readline';
import type { History } from './history';

/** The candidates, and the end of the text that each of them would replace. */
export type Completions = [candidates: string[], typed: string];

export interface Editing {
  readonly history: History;
  /** Gets the line's text on each side of the cursor. */
  complete(before: string, after: string): Promise<Completions>;
  /** Ctrl-C. */
  interrupt(): void;
}

/** Standard input as a queue of lines, so that those pasted or piped ahead wait their turn. */
export class LineReader {
  private readonly lines: Interface;
  private readonly queue: string[] = [];
  /** The editor's own list for the arrow keys, which it lets us change. */
  private recalled: string[] | undefined;
  private isClosed = false;
  private isPrompting = false;
  private wake = (): void => {};

  /** With `editing`, the input is a terminal. */
  constructor(private readonly editing?: Editing) {
    this.lines = editing ? this.openEditor(editing) : createInterface({ input: process.stdin });
    this.lines.on('line', (line) => {
      this.isPrompting = false;
      this.lines.setPrompt('');
      this.queue.push(line);
      this.wake();
    });
    this.lines.on('close', () => {
      this.isClosed = true;
      this.wake();
    });
  }

  /** Nothing, at the end of the input. */
  async next(prompt: string): Promise<string | undefined> {
    if (this.queue.length === 0 && !this.isClosed) {
      this.prompt(prompt);
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return this.queue.shift();
  }

  /** The lines that have arrived and have not been taken. */
  get ahead(): readonly string[] {
    return this.queue;
  }

  prompt(prompt: string): void {
    if (!this.editing || this.isClosed) return;
    this.isPrompting = true;
    // The editor keeps single lines, where a shell may have joined them.
    this.recalled?.splice(0, Infinity, ...this.editing.history.entries);
    this.lines.setPrompt(prompt);
    this.lines.prompt(true);
  }

  /** Forgets all that has been typed and not yet taken. The result says whether there was any. */
  discard(): boolean {
    const hadText = this.queue.splice(0).length > 0 || this.lines.line !== '';
    if (this.lines.line !== '') {
      this.lines.write(null, { ctrl: true, name: 'e' });
      this.lines.write(null, { ctrl: true, name: 'u' });
    }
    return hadText;
  }

  /** Prints something that may come while the user types, and then draws the prompt again. */
  interject(print: () => void): void {
    if (this.isPrompting) console.error();
    print();
    if (this.isPrompting) this.prompt(this.lines.getPrompt());
  }

  close(): void {
    if (this.isPrompting) console.error();
    this.isPrompting = false;
    this.lines.close();
  }

  private openEditor({ history, complete, interrupt }: Editing): Interface {
    const lines = createInterface({
      input: process.stdin,
      // Prompts stay out of results that are sent to a file.
      output: process.stdout.isTTY ? process.stdout : process.stderr,
      terminal: true,
      history: [...history.entries],
      historySize: Infinity,
      completer: (before: string, done: (error: null, result: Completions) => void) => {
        void complete(before, lines.line.slice(before.length))
          .then(tidy, (): Completions => [[], ''])
          .then((result) => done(null, result));
      },
    });
    lines.on('SIGINT', interrupt);
    lines.on('history', (recalled) => (this.recalled = recalled));
    return lines;
  }
}

/** Names come from data, and the editor would print their control characters as they are. */
function tidy([candidates, typed]: Completions): Completions {
  return [[...new Set(candidates)].filter((each) => !/\p{Cc}/u.test(each)).sort(), typed];
}
