/** Ways to join some members of a graph, with what they would cost. */
import { compare } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { filter } from '../../plan/build';
import type { Plan } from '../../plan/nodes';
import { countMatches, type KeyProfiles } from '../estimates/matches';
import { clampRows, estimateRows } from '../estimates/rows';
import { join } from './build';
import { contains, type Attachment, type JoinGraph, type Member, type Members } from './graph';
import type { Predicate, Term } from './graph';
import { splitJoinCondition } from './keys';

export interface Candidate {
  readonly members: Members;
  readonly rows: number;
  readonly cost: number;
  /** Whether its last join pairs every row with every other. */
  readonly isProduct?: boolean;
  /** For a lone member that can only be the right side of this join. */
  readonly attachment?: Attachment;
  build(): Plan;
}

/** What it costs to put a row in a hash table, if looking one up costs 1. */
const BUILD_COST = 4;

export function candidateFor({ bit, plan, attachment }: Member, graph: JoinGraph): Candidate {
  const own = graph.predicates.filter(({ needs }) => needs === bit && !attachment);
  // Joins take one term of a class from each side, so those within a member must be equal already.
  const equalities = graph.classes.flatMap((terms) => {
    const [first, ...others] = terms.filter((term) => term.members === bit);
    return others.map((other) => compare('=', first.expression, other.expression));
  });
  const filtered = filter(plan, [...equalities, ...conditionsOf(own)]);
  return { members: bit, rows: estimateRows(filtered), cost: 0, attachment, build: () => filtered };
}

/** The join of two candidates with no member in common, if they can be joined. */
export function combine(a: Candidate, b: Candidate, graph: JoinGraph): Candidate | undefined {
  if (a.attachment) return b.attachment ? undefined : attach(b, a, graph);
  if (b.attachment) return attach(a, b, graph);
  // Keeping the side that was written first on the left tends to keep the order of the rows.
  const isInOrder = lowestBit(a.members) < lowestBit(b.members);
  return isInOrder ? joinInner(a, b, graph) : joinInner(b, a, graph);
}

function lowestBit(members: Members): Members {
  return members & -members;
}

function costOf(left: Candidate, right: Candidate, hasKeys: boolean): number {
  const [fewer, more] = [Math.min(left.rows, right.rows), Math.max(left.rows, right.rows)];
  return left.cost + right.cost + fewer * BUILD_COST + (hasKeys ? more : more * fewer);
}

function attach(left: Candidate, right: Candidate, graph: JoinGraph): Candidate | undefined {
  const { join: original, needs, growth } = right.attachment!;
  if (!contains(left.members, needs)) return undefined;
  const members = left.members | right.members;
  const due = graph.predicates.filter((predicate) => {
    return contains(members, predicate.needs) && !contains(left.members, predicate.needs);
  });
  const rows = clampRows(left.rows * growth * selectivityOfAll(due));
  return {
    members,
    rows,
    cost: costOf(left, right, splitJoinCondition(original).keys.length > 0) + rows,
    build: () =>
      filter({ ...original, left: left.build(), right: right.build() }, conditionsOf(due)),
  };
}

function joinInner(left: Candidate, right: Candidate, graph: JoinGraph): Candidate {
  const members = left.members | right.members;
  const links = linksBetween(left.members, right.members, graph);
  const due = graph.predicates.filter(({ needs }) => {
    return contains(members, needs) && needs & left.members && needs & right.members;
  });
  const keys = links.map(([a, b]): KeyProfiles => [a.profile, b.profile]);
  const residual: Predicate[] = [];
  for (const predicate of due) {
    const [a, b] = [left, right].map((side) => {
      return predicate.sides?.find((term) => contains(side.members, term.members));
    });
    if (a && b) keys.push([a.profile, b.profile]);
    else residual.push(predicate);
  }
  const pairs = countMatches(left.rows, right.rows, keys);
  return {
    members,
    rows: clampRows(pairs * selectivityOfAll(residual)),
    cost: costOf(left, right, keys.length > 0) + pairs,
    isProduct: keys.length === 0,
    build() {
      // Inside the join, an equality that must wait for this join would be taken for its key.
      const after = residual.some(({ sides }) => sides) ? residual : [];
      const joined = join('inner', left.build(), right.build(), [
        ...links.map(([a, b]) => compare('=', a.expression, b.expression)),
        ...conditionsOf(due.filter((predicate) => !after.includes(predicate))),
      ]);
      return filter(joined, conditionsOf(after));
    },
  };
}

/** A term from each side, for each class that has terms on both. */
function linksBetween(left: Members, right: Members, graph: JoinGraph): [Term, Term][] {
  const links: [Term, Term][] = [];
  for (const terms of graph.classes) {
    const first = terms.find((term) => term.members & left);
    const second = first && terms.find((term) => term.members & right);
    if (first && second) links.push([first, second]);
  }
  return links;
}

function conditionsOf(predicates: readonly Predicate[]): Expression[] {
  return predicates.map(({ condition }) => condition);
}

function selectivityOfAll(predicates: readonly Predicate[]): number {
  return predicates.reduce((share, { selectivity }) => share * selectivity, 1);
}
