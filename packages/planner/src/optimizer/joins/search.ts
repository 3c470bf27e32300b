/** Finds a cheap order for a graph's joins. */
import { candidateFor, combine, type Candidate } from './candidates';
import type { JoinGraph } from './graph';

/** The work of an exhaustive search grows threefold with each member. */
const MOST_FOR_EXHAUSTIVE_SEARCH = 9;

/** Joins greedily until few parts are left, and then tries every way to join those. */
export function findJoinOrder(graph: JoinGraph): Candidate {
  const members = graph.members.map((member) => candidateFor(member, graph));
  const parts = joinGreedily(members, MOST_FOR_EXHAUSTIVE_SEARCH, graph);
  return searchExhaustively(parts, graph) ?? joinGreedily(parts, 1, graph)[0];
}

/**
 * Dynamic programming over the subsets of the parts, which finds bushy trees too. It skips joins
 * without a key, so it finds nothing if the graph needs one.
 */
function searchExhaustively(parts: readonly Candidate[], graph: JoinGraph): Candidate | undefined {
  const best = new Array<Candidate | undefined>(2 ** parts.length).fill(undefined);
  parts.forEach((part, i) => (best[2 ** i] = part));
  for (let set = 1; set < best.length; set++) {
    for (let subset = (set - 1) & set; subset > (set ^ subset); subset = (subset - 1) & set) {
      const a = best[subset];
      const b = best[set ^ subset];
      const toBeat = best[set]?.cost ?? Infinity;
      if (!a || !b || a.cost + b.cost >= toBeat) continue;
      const joined = combine(a, b, graph);
      if (joined && !joined.isProduct && joined.cost < toBeat) best[set] = joined;
    }
  }
  return best.at(-1);
}

/** Makes the most promising join, again and again, until only `count` parts are left. */
function joinGreedily(start: readonly Candidate[], count: number, graph: JoinGraph): Candidate[] {
  let parts = [...start];
  if (parts.length <= count) return parts;
  const joinsWith = (part: Candidate, others: readonly Candidate[]): Candidate[] =>
    others.flatMap((other) => combine(part, other, graph) ?? []);

  let options = parts.flatMap((part, i) => joinsWith(part, parts.slice(0, i)));
  while (parts.length > count) {
    const chosen = options.reduce((a, b) => (isMorePromising(b, a) ? b : a));
    const isApart = (other: Candidate): boolean => !(other.members & chosen.members);
    const others = parts.filter(isApart);
    options = [...options.filter(isApart), ...joinsWith(chosen, others)];
    parts = [...others, chosen];
  }
  return parts;
}

function isMorePromising(a: Candidate, b: Candidate): boolean {
  if (Boolean(a.isProduct) !== Boolean(b.isProduct)) return !a.isProduct;
  return a.rows === b.rows ? a.cost < b.cost : a.rows < b.rows;
}
