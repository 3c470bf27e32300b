import { describePlace } from '../source-maps';
import { sourceOf } from './globals';
import type { FunctionInternals } from './inspector';
import type { Script } from './scripts';
import type { Syntax } from './syntax';

const LINE_BREAK = /\r\n|[\r\n\u2028\u2029]/;

/** A function with its text and its place in a script. */
export class Located {
  readonly source: string;
  /** Where its text starts, counted from 0. */
  readonly line: number;
  readonly column: number;

  constructor(
    readonly fn: object,
    readonly syntax: Syntax,
    readonly internals: FunctionInternals,
    readonly script: Script,
  ) {
    this.source = sourceOf(fn);
    const lines = this.source.slice(0, syntax.anchor).split(LINE_BREAK);
    this.line = internals.line - (lines.length - 1);
    // The column is lost if the anchor is on a later line. It matters only on the first.
    this.column = lines.length === 1 ? internals.column - syntax.anchor : 0;
  }

  /** The file, line and column that the user wrote, for an offset in the function's text. */
  place(offset: number): string {
    const lines = this.source.slice(0, offset).split(LINE_BREAK);
    const column = lines.length === 1 ? this.column + offset : lines[lines.length - 1].length;
    return describePlace(this.script, this.line + lines.length - 1, column);
  }
}
