/** Conditions that follow from others. They are harmless, so they may be tested anywhere. */
import { isFloating, type DataType } from '@firesteel/columnar';
import { isAtomic } from '@firesteel/functions';
import { and, conjuncts, or, TRUE } from '../expression/build';
import type { Column, Expression } from '../expression/nodes';
import { fingerprint } from '../expression/traverse';
import type { Join, Plan } from '../plan/nodes';
import { readsOnly, referencesOf, substitute } from '../plan/references';
import { definitionsOf, outputIdsOf, replacing } from './columns';
import { isHarmless } from './conditions';
import { splitJoinCondition } from './joins/keys';
import { hasSubquery } from './rule';

/** What must be true of some columns alone, if the condition is. TRUE if nothing is known. */
export function impliedFor(ids: ReadonlySet<number>, condition: Expression): Expression {
  if (condition.kind === 'and') return and(condition.operands.map((each) => impliedFor(ids, each)));
  if (condition.kind === 'or') {
    const branches = condition.operands.map((each) => impliedFor(ids, each));
    return branches.includes(TRUE) ? TRUE : or(branches);
  }
  const isUsable = referencesOf(condition).size > 0 && readsOnly(condition, ids);
  return isUsable && isHarmless(condition) && !hasSubquery(condition) ? condition : TRUE;
}

/** Conditions on one column that hold for all of a plan's rows. */
export function factsAbout(column: Column, plan: Plan): Expression[] {
  switch (plan.kind) {
    case 'filter':
      return [
        ...factsAbout(column, plan.input),
        ...conjuncts(impliedFor(new Set([column.id]), plan.condition)),
      ];
    case 'project':
    case 'aggregate':
      return factsOfEqual(column, definitionsOf(plan).get(column.id), plan.input);
    case 'join':
      return factsInJoin(column, plan);
    case 'sort':
    case 'limit':
    case 'extend':
    case 'window':
    case 'hint':
      return factsAbout(column, plan.input);
    default:
      return [];
  }
}

/** The facts about `source` in a plan, said of a value that equals it. */
export function factsOfEqual(
  value: Expression,
  source: Expression | undefined,
  plan: Plan,
): Expression[] {
  if (source?.kind !== 'column' || !equalMeansSame(source.type)) return [];
  const replacements = replacing([source], [value]);
  return factsAbout(source, plan).map((fact) => substitute(fact, replacements));
}

/** 0.0 equals -0.0, but a function can tell them apart. */
export function equalMeansSame(type: DataType): boolean {
  return isAtomic(type) && !isFloating(type);
}

function factsInJoin(column: Column, plan: Join): Expression[] {
  const isLeft = outputIdsOf(plan.left).has(column.id);
  const [own, other] = isLeft ? (['left', 'right'] as const) : (['right', 'left'] as const);
  const allMatch = plan.type === 'inner' || plan.type === 'semi';
  const mayBeFilled = plan.type === 'full' || (plan.type === 'right') === isLeft;
  if (!allMatch) return mayBeFilled ? [] : factsAbout(column, plan[own]);
  const viaKeys = splitJoinCondition(plan).keys.flatMap((key) => {
    const side = key[own];
    const isKey = side.kind === 'column' && side.id === column.id;
    return isKey ? factsOfEqual(column, key[other], plan[other]) : [];
  });
  return withoutKnown([...factsAbout(column, plan[own]), ...viaKeys], []);
}

/** The conditions that are new, each once. */
export function withoutKnown(
  conditions: readonly Expression[],
  known: readonly Expression[],
): Expression[] {
  const fresh = new Map(conditions.map((condition) => [fingerprint(condition), condition]));
  for (const condition of known) fresh.delete(fingerprint(condition));
  return [...fresh.values()];
}
