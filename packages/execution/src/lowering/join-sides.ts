/** Splits a join's condition into keys and the rest, and says what each side may be used for. */
import {
  and,
  conjuncts,
  idsOf,
  isDeterministic,
  outputOf,
  readsOnly,
  referencesOf,
  type Expression,
  type Join,
  type JoinType,
  type Plan,
} from '@firesteel/planner';
import type { ProbeStep, TableKey } from '../pipeline/spec';

export interface JoinSide {
  readonly plan: Plan;
  readonly keys: readonly Expression[];
  /** The join as a probe from the other side, if this side can be the table. */
  readonly probeType?: ProbeStep['type'];
  /** Whether a row of this side that matches nothing plays no part in the result. */
  readonly needsMatch: boolean;
}

export interface SplitJoin {
  readonly left: JoinSide;
  readonly right: JoinSide;
  /** One for each pair of keys. */
  readonly operators: readonly TableKey['operator'][];
  readonly rest: Expression;
}

interface KeyPair {
  readonly conjunct: Expression;
  readonly operator: TableKey['operator'];
  readonly left: Expression;
  readonly right: Expression;
}

const ASKS_FOR_ANY_MATCH: readonly JoinType[] = ['semi', 'anti', 'mark'];

export function splitJoin({ type, left, right, condition }: Join): SplitJoin {
  const all = conjuncts(condition);
  const [leftIds, rightIds] = [left, right].map((side) => idsOf(outputOf(side)));
  const allowsMayEqual = all.length === 1 && ASKS_FOR_ANY_MATCH.includes(type);
  const pairs = all
    .flatMap((conjunct) => keyPairOf(conjunct, leftIds, rightIds))
    .filter((pair) => pair.operator !== '=?' || allowsMayEqual);
  const used = new Set(pairs.map((pair) => pair.conjunct));
  return {
    left: {
      plan: left,
      keys: pairs.map((pair) => pair.left),
      probeType: type === 'inner' ? 'inner' : type === 'right' ? 'left' : undefined,
      needsMatch: type === 'inner' || type === 'semi' || type === 'right',
    },
    right: {
      plan: right,
      keys: pairs.map((pair) => pair.right),
      probeType: type === 'right' ? undefined : type,
      needsMatch: type !== 'right' && type !== 'full',
    },
    operators: pairs.map((pair) => pair.operator),
    rest: and(all.filter((conjunct) => !used.has(conjunct))),
  };
}

function keyPairOf(conjunct: Expression, leftIds: Set<number>, rightIds: Set<number>): KeyPair[] {
  if (conjunct.kind !== 'compare' || !isDeterministic(conjunct)) return [];
  const { operator, left, right } = conjunct;
  if (operator !== '=' && operator !== '<=>' && operator !== '=?') return [];
  if (referencesOf(left).size === 0 || referencesOf(right).size === 0) return [];
  if (readsOnly(left, leftIds) && readsOnly(right, rightIds))
    return [{ conjunct, operator, left, right }];
  if (readsOnly(left, rightIds) && readsOnly(right, leftIds)) {
    return [{ conjunct, operator, left: right, right: left }];
  }
  return [];
}
