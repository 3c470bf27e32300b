import type { ExpressionNode, GroupByNode } from '@firesteel/planner';
import { expand, groupBySets, product, type GroupingSet } from '../build/grouping';
import { asOrdinal } from '../build/literals';
import { syntaxError } from '../errors';
import { ExpressionGrammar } from './expressions';

export abstract class GroupingGrammar extends ExpressionGrammar {
  protected readonly groupBy = this.RULE('groupBy', (): GroupByNode => {
    const start = this.LA(1);
    this.take('GROUP', 'BY');
    const items = this.list(() =>
      this.choose<ExpressionNode | GroupingSet[]>('a grouping key', [
        { GATE: () => this.atGroupingSets(), ALT: () => this.sub(this.groupingSets) },
        { ALT: () => this.sub(this.expression) },
      ]),
    );
    const suffix = this.after(['WITH'], () => this.takeOne('ROLLUP', 'CUBE'));
    const chosen = this.when(this.at('GROUPING', 'SETS'), () => this.sub(this.groupingSets));
    const position = this.since(start);
    return this.ACTION(() => {
      const keys = items.filter((item): item is ExpressionNode => !Array.isArray(item));
      const hasSets = keys.length < items.length;
      if ([hasSets, suffix, chosen].filter(Boolean).length > 1) {
        throw syntaxError('Put each ROLLUP, CUBE and GROUPING SETS after a comma.', position);
      }
      if (chosen) return groupBySets(chosen, keys, position);
      if (suffix) {
        const singles = keys.map((key) => [key]);
        return groupBySets(expand(suffix, singles, position), [], position);
      }
      if (!hasSets) return { keys: keys.map(asOrdinal), position };
      const factors = items.map((item) => (Array.isArray(item) ? item : [[item]]));
      return groupBySets(product(factors, position), [], position);
    });
  });

  protected atGroupingSets(): boolean {
    return this.at('ROLLUP', '(') || this.at('CUBE', '(') || this.at('GROUPING', 'SETS');
  }

  private readonly groupingSets = this.RULE('groupingSets', (): GroupingSet[] => {
    const element = (): GroupingSet[] =>
      this.choose('a grouping set', [
        { GATE: () => this.atGroupingSets(), ALT: () => this.sub(this.groupingSets) },
        { ALT: () => [this.sub(this.groupingSet)] },
      ]);
    const listed = (): GroupingSet[] => {
      this.take('GROUPING', 'SETS');
      return this.parenthesized(() => this.list(element)).flat();
    };
    return this.choose('grouping sets', [{ ALT: listed }, { ALT: () => this.rollupOrCube() }]);
  });

  private rollupOrCube(): GroupingSet[] {
    const start = this.LA(1);
    const word = this.takeOne('ROLLUP', 'CUBE');
    const items = this.parenthesized(() => this.list(() => this.sub(this.groupingSet)));
    return this.ACTION(() => expand(word, items, this.since(start)));
  }

  /** `()`, `(a, b)` or one expression. */
  private readonly groupingSet = this.RULE('groupingSet', (): GroupingSet => {
    const node = this.when(!this.accept('(', ')'), () => this.sub(this.expression));
    if (!node) return [];
    return node.kind === 'call' && node.row ? node.args : [node];
  });
}
