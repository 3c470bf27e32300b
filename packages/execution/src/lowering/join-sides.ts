/** Splits a join's condition into keys and the rest, and says what each side may be used for. */
import {
  and,
  splitJoinCondition,
  type Expression,
  type Join,
  type JoinType,
  type Plan,
} from '@firesteel/planner';
import { ASKS_FOR_ANY_MATCH, type TableKey } from '../pipeline/spec';

export interface JoinSide {
  readonly plan: Plan;
  readonly keys: readonly Expression[];
  /** The join as a probe from the other side, if this side can be the table. */
  readonly probeType?: Exclude<JoinType, 'right'>;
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
  readonly operator: TableKey['operator'];
  readonly left: Expression;
  readonly right: Expression;
}

/** As `splitJoinCondition`, but the lone `=?` behind NOT IN is a key too. */
function splitCondition(join: Join): { keys: readonly KeyPair[]; residual: readonly Expression[] } {
  const { type, condition } = join;
  if (
    condition.kind === 'compare' &&
    condition.operator === '=?' &&
    ASKS_FOR_ANY_MATCH.includes(type)
  ) {
    const [key] = splitJoinCondition({ ...join, condition: { ...condition, operator: '=' } }).keys;
    if (key) return { keys: [{ ...key, operator: '=?' }], residual: [] };
  }
  return splitJoinCondition(join);
}

export function splitJoin(join: Join): SplitJoin {
  const { type, left, right } = join;
  const { keys: pairs, residual } = splitCondition(join);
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
    rest: and(residual),
  };
}
