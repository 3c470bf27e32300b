/** Where the figures of a plan's nodes come from. */
import type { Cost, Meter, OperatorFigures } from '@firesteel/rdd';
import type { OutlineLine } from './outline';

function sumOfKnown(figures: readonly (number | undefined)[]): number | undefined {
  const known = figures.filter((figure) => figure !== undefined);
  return known.length === 0 ? undefined : known.reduce((sum, figure) => sum + figure);
}

/** The RDDs that do the work of an operator, or of a loop. */
export class Account {
  readonly meters: Meter[] = [];

  cost(): Cost {
    const { meters } = this;
    return {
      milliseconds: sumOfKnown(meters.map((meter) => meter.total((each) => each.milliseconds))),
      bytesSpilled:
        sumOfKnown(meters.map((meter) => meter.total((each) => each.bytesSpilled))) ?? 0,
    };
  }
}

/** One node of a plan. In a recursion it is lowered once a round, and its figures add up. */
export class Operator {
  readonly own = new Account();
  /** The loop that it shares with others. */
  loop?: Account;
  note?: string;
  timesLowered = 0;
  private readonly rowCounts: (() => number | undefined)[] = [];

  constructor(
    readonly id: number,
    readonly line: OutlineLine,
  ) {}

  /** Its rows are those of an RDD. */
  givesRowsOf(meter: Meter): void {
    this.rowCounts.push(() => meter.total(({ rows }) => rows));
  }

  /** Its rows exist only inside an RDD's loop, which counts them. */
  isCountedIn(meter: Meter): void {
    this.rowCounts.push(() => meter.total(({ counters }) => counters[this.id].rows));
  }

  figures(loops: readonly Account[]): OperatorFigures {
    const { branch, text } = this.line;
    const rows = sumOfKnown(this.rowCounts.map((count) => count()));
    const loop = this.loop && loops.indexOf(this.loop);
    return { branch, text, note: this.note, rows, loop, ...this.own.cost() };
  }
}
