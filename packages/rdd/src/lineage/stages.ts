/** A lineage as plain data, for events and pictures. */
import type { StageRDD } from '../progress/events';
import type { Lineage } from './lineage';

export function describeRDD({ id, label, name, cache, plan }: Lineage): StageRDD {
  const parents = plan.dependencies.map((dependency) =>
    'router' in dependency
      ? { id: dependency.parent.id, isShuffled: true }
      : { id: dependency.id, isShuffled: false },
  );
  const { partitionCount } = plan;
  return { id, label, name, partitionCount, isPersisted: cache !== undefined, parents };
}

/** Cuts a resolved lineage at its shuffles. Each stage is its last RDD and then that one's ancestors. */
export function stagesOf(root: Lineage): StageRDD[][] {
  const ends = new Set([root]);
  const stages: StageRDD[][] = [];
  for (const end of ends) {
    const members = new Set([end]);
    for (const { plan } of members) {
      for (const dependency of plan.dependencies) {
        if ('router' in dependency) ends.add(dependency.parent);
        else members.add(dependency);
      }
    }
    stages.push([...members].map(describeRDD));
  }
  return stages.reverse();
}
