import { SparkError } from '@firesteel/base';
import { isOrderable } from '@firesteel/columnar';
import type { ExpressionNode, QueryNode } from '@firesteel/planner';
import {
  expectBetween,
  expectBoolean,
  expectEntries,
  expectList,
  namedArguments,
  wrongArgument,
} from '../arguments';
import { columnNode } from '../column/expression';
import { callNode, literalNode } from '../column/nodes';
import type { Checked, Selectable } from '../typing/expressions';
import type { DataFrame } from './dataframe';
import { FrameRows } from './rows';

/** A seed, by position or by name. */
export type Seed = number | { readonly seed?: number };

/** The share of rows to keep for each value of a column. */
export type Fractions = ReadonlyMap<unknown, number> | Readonly<Record<string, number>>;

interface SampleOptions {
  readonly withReplacement?: boolean;
  readonly fraction: number;
  readonly seed?: number;
}

/** Without a seed, one is drawn now, so that each action on the result sees the same rows. */
function seedOf(method: string, given: unknown): number {
  const { seed = Math.floor(Math.random() * 2 ** 31) } = namedArguments(method, [given], ['seed']);
  if (Number.isSafeInteger(seed)) return seed as number;
  throw wrongArgument('NOT_INT', 'seed', 'a whole number', seed);
}

/** The methods of a `DataFrame` that pick rows at random. */
export abstract class FrameSampling<out R, out X> extends FrameRows<R, X> {
  /** Keeps each row with the chance `fraction`. With replacement, that is how often it appears on average. */
  sample(fraction: number, seed?: Seed): DataFrame<R, X>;
  sample(withReplacement: boolean | null, fraction: number, seed?: Seed): DataFrame<R, X>;
  sample(options: SampleOptions): DataFrame<R, X>;
  sample(...args: unknown[]): DataFrame<R, X> {
    const all = typeof args[0] === 'number' ? [undefined, ...args] : args;
    const given = namedArguments('sample', all, ['withReplacement', 'fraction', 'seed']);
    const withReplacement = expectBoolean('withReplacement', given.withReplacement ?? false);
    const fraction = expectBetween('fraction', given.fraction, 0, withReplacement ? Infinity : 1);
    const seed = seedOf('sample', given.seed);
    return this.derive({ kind: 'sample', input: this.query.node, fraction, withReplacement, seed });
  }

  /** Samples each value of a column with its own fraction. Rows with other values are left out. */
  sampleBy<const C extends Selectable<X>>(
    column: Checked<C, X>,
    fractions: Fractions,
    seed?: Seed,
  ): DataFrame<R, X> {
    const stratum = columnNode(column);
    const branches = expectEntries('fractions', fractions).map(([value, fraction]) => ({
      when: callNode('<=>', stratum, literalNode(value)),
      then: literalNode(expectBetween('fractions', fraction, 0, 1)),
    }));
    const none = literalNode(0);
    const share: ExpressionNode =
      branches.length > 0 ? { kind: 'case', branches, otherwise: none } : none;
    const draw = callNode('rand', literalNode(seedOf('sampleBy', seed)));
    return this.derive({
      kind: 'filter',
      input: this.query.node,
      condition: callNode('<', draw, share),
    });
  }

  /** Deals every row to one of the results, with chances in proportion to `weights`. */
  randomSplit<const Weights extends readonly number[]>(
    weights: Weights,
    seed?: Seed,
  ): { -readonly [I in keyof Weights]: DataFrame<R, X> } {
    const shares = expectList('weights', weights).map((weight) =>
      expectBetween('weights', weight, 0),
    );
    const total = shares.reduce((sum, share) => sum + share, 0);
    if (total === 0 || total === Infinity)
      throw new SparkError('VALUE_NOT_POSITIVE', 'The weights must be finite, and not all 0.');
    const drawn = { withReplacement: false, seed: seedOf('randomSplit', seed) };
    const input = this.query.node;
    let before = 0;
    return shares.map((share) => {
      const [skipped, fraction] = [before, share / total];
      before += fraction;
      return this.deriveBySchema(({ columns }) => {
        // Each result computes the input again, and its rows must meet the same draws each time.
        const keys = columns
          .filter(({ type }) => isOrderable(type))
          .map(({ node }) => ({ expression: node, descending: false, nullsFirst: true }));
        const sorted: QueryNode = { kind: 'sort', input, keys, global: false };
        return { kind: 'sample', input: sorted, fraction, skipped, ...drawn };
      });
    }) as never;
  }
}
