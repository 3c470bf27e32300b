/** All the optimizer's rules, in the order in which they run. */
import { equalitiesToLists } from './expressions/equalities-to-lists';
import { factorDisjunctions } from './expressions/factor-disjunctions';
import { foldConstants } from './expressions/fold-constants';
import { narrowLists } from './expressions/narrow-lists';
import { orientComparisons } from './expressions/orient-comparisons';
import { simplifyBooleans } from './expressions/simplify-booleans';
import { simplifyConditionals } from './expressions/simplify-conditionals';
import { unwrapCasts } from './expressions/unwrap-casts';
import { rewriteDistinctAggregates } from './required/distinct-aggregates';
import { readFileNames } from './required/file-names';
import { rewriteSetOperations } from './required/set-operations';
import { rewriteSubqueries } from './required/subqueries';
import { bottomUp, byRegion, onExpressions, onQuery, topDown, type Rule } from './rule';
import { aggregateEarly } from './rules/aggregate-early';
import { filterSharedPlans } from './rules/filter-shared-plans';
import { findAntiJoins } from './rules/find-anti-joins';
import { inferFilters } from './rules/infer-filters';
import { inlineSharedPlans, unifySharedPlans } from './rules/inline-shared-plans';
import { liftHints } from './rules/lift-hints';
import { mergeProjections } from './rules/merge-projections';
import { mergeUnions } from './rules/merge-unions';
import { narrowOuterJoins } from './rules/narrow-outer-joins';
import { orderConjuncts } from './rules/order-conjuncts';
import { propagateEmptyRelations } from './rules/propagate-empty-relations';
import { pruneColumns } from './rules/prune-columns';
import { pushDownFilters } from './rules/push-down-filters';
import { pushDownLimits } from './rules/push-down-limits';
import { removeConstantKeys } from './rules/remove-constant-keys';
import { removeSorts } from './rules/remove-sorts';
import { reorderJoins } from './rules/reorder-joins';

export interface Batch {
  readonly name: string;
  readonly rules: readonly Rule[];
  /** Runs even with the optimizer off, since execution depends on it. */
  readonly required?: boolean;
  /** Runs again and again, until the plan no longer changes. */
  readonly repeats?: boolean;
}

const simplifyExpressions = onExpressions(
  foldConstants,
  simplifyConditionals,
  simplifyBooleans,
  orientComparisons,
  unwrapCasts,
  factorDisjunctions,
  equalitiesToLists,
  narrowLists,
);

const SIMPLIFY: Batch = {
  name: 'simplify',
  repeats: true,
  rules: [
    topDown(pushDownFilters),
    simplifyExpressions,
    topDown(narrowOuterJoins),
    bottomUp(findAntiJoins),
    bottomUp(propagateEmptyRelations),
    bottomUp(removeConstantKeys),
    bottomUp(mergeProjections),
    bottomUp(mergeUnions),
    bottomUp(removeSorts),
    topDown(pushDownLimits),
  ],
};

export const BATCHES: readonly Batch[] = [
  // Simple conditions decorrelate into simple joins.
  { name: 'prepare', rules: [simplifyExpressions, bottomUp(mergeUnions)] },
  {
    name: 'lower',
    required: true,
    rules: [
      bottomUp(rewriteSetOperations),
      bottomUp(readFileNames),
      bottomUp(rewriteSubqueries),
      bottomUp(rewriteDistinctAggregates),
    ],
  },
  {
    name: 'narrow',
    rules: [onQuery(unifySharedPlans), onQuery(inlineSharedPlans), onQuery(pruneColumns)],
  },
  SIMPLIFY,
  // These add filters, and would add them again each time that they had moved on.
  { name: 'infer filters', rules: [onQuery(filterSharedPlans), topDown(inferFilters)] },
  SIMPLIFY,
  {
    name: 'order',
    rules: [byRegion(reorderJoins), bottomUp(orderConjuncts), bottomUp(aggregateEarly)],
  },
  {
    name: 'finish',
    rules: [onQuery(pruneColumns), bottomUp(mergeProjections), bottomUp(liftHints)],
  },
];
