import { SparkError } from '@firesteel/base';
import { DOUBLE, isNumeric, rowsOf, type Value } from '@firesteel/columnar';
import { sqlTypeName } from '@firesteel/functions';
import type { ExpressionNode } from '@firesteel/planner';
import type { ActionOptions } from '@firesteel/rdd';
import {
  expectBetween,
  expectList,
  expectNames,
  expectString,
  namedArguments,
  spread,
  wrongArgument,
} from '../arguments';
import { callNode, literalNode, nameNode } from '../column/nodes';
import type { NumberNeeds } from '../functions/aggregates';
import type { AllChecked, Checked, Spread } from '../typing/expressions';
import type { KnownKeys } from '../typing/rows';
import type { CrossTable, FrequentItems, Summarized } from '../typing/shapes';
import { actionOptions } from './actions';
import { FrameCleaning } from './cleaning';
import { frameLike, type Typed } from './core';
import type { Frame } from './dataframe';
import { crossTabulate, frequentItems, summarize } from './summaries';

type Name<X> = KnownKeys<X> | (string & {});
type NumberColumn<C, X> = Checked<
  C,
  X,
  C extends readonly (infer Item)[] ? NumberNeeds<Item> : NumberNeeds<C>
>;
type Statistic =
  | 'count'
  | 'count_distinct'
  | 'approx_count_distinct'
  | 'mean'
  | 'stddev'
  | 'min'
  | 'max'
  | (string & {});

/** `df.stat`: the same as the DataFrame's own methods of these names. */
export type DataFrameStatFunctions<F extends FrameStatistics<unknown, unknown>> = Pick<
  F,
  '~types' | 'approxQuantile' | 'corr' | 'cov' | 'crosstab' | 'freqItems' | 'sampleBy'
>;

const DESCRIBED = ['count', 'mean', 'stddev', 'min', 'max'];
const SUMMARIZED = ['count', 'mean', 'stddev', 'min', '25%', '50%', '75%', 'max'];
const MAX_ACCURACY = 2 ** 31 - 1;
const USUAL_SUPPORT = 0.01;
const LEAST_SUPPORT = 1e-4;

/** As in Spark, `corr` and `cov` take a null for 0. */
function zeroIfNull(number: ExpressionNode): ExpressionNode {
  return callNode('coalesce', number, literalNode(0));
}

/** The methods of a `DataFrame` that sum up its columns. */
export abstract class FrameStatistics<out R, out X> extends FrameCleaning<R, X> {
  /** `approxQuantile`, `corr`, `cov`, `crosstab`, `freqItems` and `sampleBy`. */
  get stat(): DataFrameStatFunctions<this> {
    return this;
  }

  /** The count, mean, stddev, min and max of these columns, or of all, as text. Only numbers and strings are described. */
  describe<const Names extends readonly (Name<X> | readonly Name<X>[])[], Own = X>(
    this: Typed<this, Own>,
    ...columns: AllChecked<Names, X>
  ): Frame<Summarized<Own, Spread<Names>>> {
    const { query } = this;
    const items = expectNames('column', spread(columns as readonly unknown[])).map(nameNode);
    const chosen =
      items.length > 0 ? query.derive({ kind: 'select', input: query.node, items }) : query;
    return frameLike(
      this,
      chosen.derive({
        kind: 'bySchema',
        input: chosen.node,
        build: summarize(chosen.node, DESCRIBED),
      }),
    );
  }

  /** As `describe`, with the quartiles too, or with just these statistics, such as `'max'` or `'90%'`. */
  summary<Own = X>(
    this: Typed<this, Own>,
    ...statistics: (Statistic | readonly Statistic[])[]
  ): Frame<Summarized<Own, []>> {
    const names = expectNames('statistic', spread(statistics));
    return this.deriveBySchema(summarize(this.query.node, names.length > 0 ? names : SUMMARIZED));
  }

  /**
   * For each probability, a value whose rank is within `relativeError` of it. An error of 0 is exact.
   * Nulls and NaN are passed over, and a column with nothing else gives an empty array.
   */
  async approxQuantile<const C extends Name<X> | readonly Name<X>[]>(
    column: NumberColumn<C, X>,
    probabilities: readonly number[],
    relativeError: number,
    options?: ActionOptions,
  ): Promise<C extends string ? number[] : number[][]> {
    const shares = expectList('probabilities', probabilities).map((each) => {
      return literalNode(expectBetween('probabilities', each, 0, 1));
    });
    const accuracy = Math.max(
      1,
      Math.min(MAX_ACCURACY, Math.ceil(1 / expectBetween('relativeError', relativeError, 0))),
    );
    const row = await this.aggregateNumbers(
      'approxQuantile',
      expectNames('column', column),
      options,
      (numbers) => {
        return numbers.map((number) => {
          const present = callNode('nanvl', number, literalNode(null));
          return callNode(
            'percentile_approx',
            present,
            callNode('array', ...shares),
            literalNode(accuracy),
          );
        });
      },
    );
    const quantiles = row.map((values) => values ?? []);
    return (typeof column === 'string' ? quantiles[0] : quantiles) as never;
  }

  /** Pearson's correlation of two columns, or NaN if there is none. A null counts as 0. */
  async corr<const A extends Name<X>, const B extends Name<X>>(
    first: NumberColumn<A, X>,
    second: NumberColumn<B, X>,
    method?: 'pearson' | (ActionOptions & { readonly method?: 'pearson' }),
  ): Promise<number> {
    const { method: name = 'pearson', ...options } = namedArguments(
      'corr',
      [method],
      ['method', 'signal'],
    );
    if (name !== 'pearson') throw wrongArgument('VALUE_NOT_ALLOWED', 'method', "'pearson'", name);
    const [value] = await this.aggregateNumbers(
      'corr',
      [first, second],
      options as ActionOptions,
      (numbers) => {
        return [callNode('corr', ...numbers.map(zeroIfNull))];
      },
    );
    return (value as number | null) ?? NaN;
  }

  /** The sample covariance of two columns. A null counts as 0. */
  async cov<const A extends Name<X>, const B extends Name<X>>(
    first: NumberColumn<A, X>,
    second: NumberColumn<B, X>,
    options?: ActionOptions,
  ): Promise<number> {
    const [value] = await this.aggregateNumbers('cov', [first, second], options, (numbers) => {
      return [callNode('covar_samp', ...numbers.map(zeroIfNull))];
    });
    return (value as number | null) ?? 0;
  }

  /** Counts each pair of values, with a row for each of the first column's and a column for each of the second's. */
  crosstab<const A extends Name<X>, const B extends Name<X>>(
    first: Checked<A, X>,
    second: Checked<B, X>,
  ): Frame<CrossTable<A, B>> {
    const [rows, columns] = [expectString('first', first), expectString('second', second)];
    return frameLike(
      this,
      this.query.deriveLater(() => crossTabulate(this.query, rows, columns)),
    );
  }

  /** For each column, the values that make up at least `support` of the rows, which is 1% unless given. */
  freqItems<const Names extends readonly Name<X>[], Own = X>(
    this: Typed<unknown, Own>,
    columns: Checked<Names, X>,
    support?: number | { readonly support?: number },
  ): Frame<FrequentItems<Own, Names[number]>>;
  freqItems(columns: unknown, support?: unknown): unknown {
    const given = namedArguments('freqItems', [support], ['support']).support ?? USUAL_SUPPORT;
    const names = expectNames('columns', expectList('columns', columns));
    return this.derive(
      frequentItems(this.query.node, names, expectBetween('support', given, LEAST_SUPPORT, 1)),
    );
  }

  /**
   * The one row of some aggregates over numeric columns, each taken as a DOUBLE.
   * @internal
   */
  private async aggregateNumbers(
    method: string,
    names: readonly unknown[],
    options: ActionOptions | undefined,
    aggregates: (numbers: ExpressionNode[]) => ExpressionNode[],
  ): Promise<Value[]> {
    const input = this.query.node;
    const query = this.query.derive({
      kind: 'bySchema',
      input,
      build(schema) {
        const numbers = names.map((name): ExpressionNode => {
          const operand = nameNode(expectString('column', name));
          const type = schema.typeOf(operand);
          if (isNumeric(type)) return { kind: 'cast', operand, type: DOUBLE };
          const reason = `${method} takes numeric columns, and \`${name}\` is ${sqlTypeName(type)}.`;
          throw new SparkError('DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE', reason);
        });
        return { kind: 'select', input, items: aggregates(numbers), groupBy: { keys: [] } };
      },
    });
    const { batches } = await query.action(method, actionOptions(method, options), () =>
      query.collect(),
    );
    return batches.flatMap(rowsOf)[0] ?? [];
  }
}
