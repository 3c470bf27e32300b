/** The end of a pipeline that only says which rows got there. Its steps must not multiply rows. */
import type { Scope } from '../codegen/scope';

/** All of a thread's selectors write here. */
let scratch = new Int32Array(0);

export class RowSelector {
  readonly hasRoom = [];
  rows = scratch;
  length = 0;
  private readonly name: string;

  constructor(private readonly scope: Scope) {
    this.name = scope.code.constant('selector', this);
  }

  emitRow(): void {
    const { code } = this.scope;
    code.line(
      `${code.hoist('selected', `${this.name}.rows`)}[${code.counter('length', `${this.name}.length`)}++] = row;`,
    );
  }

  /** Call before each run of the loop. */
  reset(inputLength: number): void {
    this.length = 0;
    if (scratch.length < inputLength) scratch = new Int32Array(inputLength);
    this.rows = scratch;
  }
}
