import type { Lineage } from './lineage';

function title(lineage: Lineage): string {
  const { label, id, name, cache } = lineage;
  return `${name === undefined ? '' : `${name}: `}${label} [${id}]${cache ? ' (persisted)' : ''}`;
}

/** A resolved RDD above its ancestors. Each indented `+-` is a shuffle, with its partition count. */
export function describeLineage(root: Lineage): string {
  const lines: string[] = [];
  const seen = new Set<Lineage>();
  const pending = [{ lineage: root, depth: 0, startsStage: true }];

  for (let next = pending.pop(); next; next = pending.pop()) {
    const { lineage, depth, startsStage } = next;
    const { partitionCount, dependencies } = lineage.plan;
    const branch = depth === 0 ? '' : `${'   '.repeat(depth - 1)} +-`;
    const lead = startsStage ? `${branch}(${partitionCount})` : `${'   '.repeat(depth)} | `;
    const isRepeat = seen.has(lineage);
    lines.push(`${lead} ${title(lineage)}${isRepeat ? ' (as above)' : ''}`);
    seen.add(lineage);
    for (const dependency of isRepeat ? [] : dependencies.toReversed()) {
      pending.push(
        'router' in dependency
          ? { lineage: dependency.parent, depth: depth + 1, startsStage: true }
          : { lineage: dependency, depth, startsStage: false },
      );
    }
  }
  return lines.join('\n');
}
