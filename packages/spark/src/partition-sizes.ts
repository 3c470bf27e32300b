/** The bytes in each partition of some blocks. */
export interface PartitionSizes {
  readonly listed: Map<number, number>;
  /** An estimate of what each partition has besides. At 0, those that are not listed are empty. */
  spread: number;
}

/** Every map task reports on every partition, so long lists would grow with a job's square. */
const MOST_LISTED = 200;

/** Keeps the largest partitions exactly, since they are what a plan must allow for. */
export function summarizeSizes(exact: ReadonlyMap<number, number>): PartitionSizes {
  const largestFirst = [...exact].sort(([, a], [, b]) => b - a);
  const rest = largestFirst.slice(MOST_LISTED);
  const spread = Math.ceil(rest.reduce((sum, [, bytes]) => sum + bytes / rest.length, 0));
  const listed = largestFirst.slice(0, MOST_LISTED);
  return {
    listed: new Map(listed.map(([partition, bytes]) => [partition, bytes - spread])),
    spread,
  };
}

export function addSizes(total: PartitionSizes, { listed, spread }: PartitionSizes): void {
  total.spread += spread;
  for (const [partition, bytes] of listed) {
    total.listed.set(partition, (total.listed.get(partition) ?? 0) + bytes);
  }
}

export function sizeOf({ listed, spread }: PartitionSizes, partition: number): number {
  return (listed.get(partition) ?? 0) + spread;
}

/** False only if the partition surely has no block, not even one of no bytes. */
export function mayHold({ listed, spread }: PartitionSizes, partition: number): boolean {
  return spread > 0 || listed.has(partition);
}
