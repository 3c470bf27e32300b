/** Sorts a lineage's RDDs into stages, and says what joins them. */
import type { QueryFigures, StageRDD } from '@firesteel/rdd';

export interface Group {
  readonly title: string;
  /** The stage's own RDD first, and then its ancestors. */
  readonly rdds: readonly StageRDD[];
}

export interface Link {
  readonly from: number;
  readonly to: number;
  readonly kind: 'narrow' | 'shuffle' | 'broadcast' | 'cache';
}

export interface LineageGraph {
  readonly groups: readonly Group[];
  readonly links: readonly Link[];
  /** How many of the earliest RDDs are left out. */
  readonly omitted: number;
}

/** More would be too slow to lay out, and too many to read. */
const MOST_RDDS = 250;

/** An RDD that several stages use belongs to the first. */
function withoutRepeats(stages: readonly Group[]): Group[] {
  const seen = new Set<number>();
  return stages.map(({ title, rdds }) => ({
    title,
    rdds: rdds.filter(({ id }) => !seen.has(id) && seen.add(id)),
  }));
}

function lastOf(groups: readonly Group[]): Group[] {
  let room = MOST_RDDS;
  const kept = groups.toReversed().map(({ title, rdds }) => {
    const own = rdds.slice(0, room);
    room -= own.length;
    return { title, rdds: own };
  });
  return kept.filter(({ rdds }) => rdds.length > 0).reverse();
}

/** The RDDs whose shuffles were there already, so that no stage computed them. */
function skippedStages(stages: readonly Group[]): Group[] {
  const rdds = stages.flatMap((stage) => stage.rdds);
  const known = new Set(rdds.map(({ id }) => id));
  const parents = rdds.flatMap((rdd) => rdd.parents);
  return parents
    .filter(({ id, isShuffled }) => isShuffled && !known.has(id))
    .map(({ id }) => ({
      title: 'Skipped',
      rdds: [{ id, label: 'written earlier', partitionCount: 0, isPersisted: false, parents: [] }],
    }));
}

/** `stages` are in the order in which they run. */
export function graphOf(
  stages: readonly Group[],
  broadcasts: QueryFigures['broadcasts'] = [],
): LineageGraph {
  const all = withoutRepeats([...skippedStages(stages), ...stages]);
  const groups = lastOf(all);
  const rdds = new Map(groups.flatMap((group) => group.rdds.map((rdd) => [rdd.id, rdd])));
  const dependencies = [...rdds.values()].flatMap(({ id: to, parents }) =>
    parents.map(({ id: from, isShuffled }): Link => {
      if (isShuffled) return { from, to, kind: 'shuffle' };
      return { from, to, kind: rdds.get(from)?.isPersisted ? 'cache' : 'narrow' };
    }),
  );
  const links = [
    ...dependencies,
    ...broadcasts.map((link): Link => ({ ...link, kind: 'broadcast' })),
  ];
  return {
    groups,
    links: links.filter(({ from, to }) => rdds.has(from) && rdds.has(to)),
    omitted: all.reduce((sum, group) => sum + group.rdds.length, 0) - rdds.size,
  };
}
