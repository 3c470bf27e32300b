import { portable } from '@firesteel/closure';
import { notNumeric, StatCounter } from '../api/stat-counter';
import { checkCount, invalidArgument } from '../arguments';
import { hashText, keyText } from '../keys/identity';
import { compareKeys, countBelow } from '../keys/order';
import type { Lineage } from '../lineage/lineage';
import { collect } from '../scheduler/run';
import { preview } from '../task/failure';
import { emptyCollection, folding } from './aggregate';
import { step } from './calls';

/** Bigints add up exactly, unless there are other numbers among them. 0 is of both kinds. */
function add(total: number | bigint, term: unknown): number | bigint {
  if (typeof term === 'number') return term === 0 ? total : Number(total) + term;
  if (typeof term !== 'bigint') throw notNumeric(term);
  if (typeof total === 'bigint') return total + term;
  return total === 0 ? term : total + Number(term);
}

const sumPartition = portable('rdd.sum', () => folding<number | bigint>(() => 0, add));

export async function sum(parent: Lineage): Promise<number | bigint> {
  return (await collect(step(parent, 'sum', sumPartition()))).reduce(add, 0);
}

const countStats = portable('rdd.stats', () =>
  folding(
    () => new StatCounter(),
    (counter, value) => counter.merge(value as number),
  ),
);

export async function stats(parent: Lineage): Promise<StatCounter> {
  const counters = await collect<StatCounter>(step(parent, 'stats', countStats()));
  return counters.reduce((all, part) => all.mergeStats(part), new StatCounter());
}

function isMissing(value: unknown): boolean {
  return value == null || Number.isNaN(value);
}

const rangeOfPartition = portable('rdd.extremes', () =>
  folding(
    () => new StatCounter(),
    (counter, value) => (isMissing(value) ? counter : counter.merge(value as number)),
  ),
);

async function evenEdges(parent: Lineage, bucketCount: number): Promise<number[]> {
  const counters = await collect<StatCounter>(step(parent, 'histogram', rangeOfPartition()));
  const all = counters.reduce((merged, part) => merged.mergeStats(part), new StatCounter());
  if (all.count() === 0) throw emptyCollection('histogram');
  const [least, greatest] = [all.min(), all.max()];
  if (least === greatest || bucketCount === 1) return [least, greatest];
  const width = (greatest - least) / bucketCount;
  if (!Number.isFinite(width)) {
    throw invalidArgument('histogram', 'finite numbers, or edges', `${least} to ${greatest}`);
  }
  return [...Array.from({ length: bucketCount }, (_, index) => index * width + least), greatest];
}

function checkEdges(edges: readonly unknown[]): unknown[] {
  const rises = (edge: unknown, index: number): boolean =>
    !isMissing(edge) && (index === 0 || compareKeys(edges[index - 1], edge) < 0);
  if (edges.length >= 2 && edges.every(rises)) return [...edges];
  throw invalidArgument('histogram', 'two or more edges in rising order', preview(edges));
}

/** A bucket holds its lower edge, and the last one its upper edge too. */
const countBuckets = portable('rdd.histogram', (edges: unknown[]) =>
  folding(
    () => new Array<number>(edges.length - 1).fill(0),
    (counts, value) => {
      const below = isMissing(value) ? edges.length : countBelow(edges, value);
      if (below === edges.length) return counts;
      if (compareKeys(edges[below], value) === 0) counts[Math.min(below, counts.length - 1)]++;
      else if (below > 0) counts[below - 1]++;
      return counts;
    },
  ),
);

export async function histogram(parent: Lineage, buckets: unknown): Promise<[unknown[], number[]]> {
  const edges = Array.isArray(buckets)
    ? checkEdges(buckets)
    : await evenEdges(parent, checkCount('histogram', 'buckets', buckets, 1));
  const parts = await collect<number[]>(step(parent, 'histogram', countBuckets(edges)));
  const totalOf = (bucket: number): number => parts.reduce((all, part) => all + part[bucket], 0);
  return [edges, edges.slice(1).map((_, bucket) => totalOf(bucket))];
}

/** HyperLogLog. One hash picks a register, which keeps the most leading zeros of another. */
const sketchPartition = portable('rdd.sketch', (precision: number) =>
  folding(
    () => new Uint8Array(2 ** precision),
    (registers, record) => {
      const text = keyText(record);
      const register = hashText(text) >>> (32 - precision);
      registers[register] = Math.max(registers[register], Math.clz32(hashText(text, 1)) + 1);
      return registers;
    },
  ),
);

/** Ertl's correction for empty registers, which makes the estimate unbiased at small counts too. */
function emptyRegisterWeight(share: number): number {
  let total = share;
  for (let power = share ** 2, factor = 1; power > 0; power **= 2, factor *= 2) {
    total += power * factor;
  }
  return total;
}

export async function countApproxDistinct(parent: Lineage, relativeSD: number): Promise<number> {
  if (!(relativeSD >= 0.0003)) {
    throw invalidArgument('countApproxDistinct', 'at least 0.0003', preview(relativeSD));
  }
  const precision = Math.max(4, Math.ceil(2 * Math.log2(1.054 / relativeSD)));
  const size = 2 ** precision;
  const sketches = await collect<Uint8Array>(step(parent, 'sketch', sketchPartition(precision)));
  let empty = 0;
  let weight = 0;
  for (let register = 0; register < size; register++) {
    const rank = sketches.reduce((most, sketch) => Math.max(most, sketch[register]), 0);
    if (rank === 0) empty++;
    else weight += 2 ** -rank;
  }
  if (empty === size) return 0;
  return Math.round(
    size ** 2 / (2 * Math.LN2) / (weight + size * emptyRegisterWeight(empty / size)),
  );
}
