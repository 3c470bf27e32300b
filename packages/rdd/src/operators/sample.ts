import { SparkError } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import { checkCount, invalidArgument, isPlainObject, readOptions } from '../arguments';
import { mapByValue } from '../keys/value-map';
import type { Lineage } from '../lineage/lineage';
import { collect } from '../scheduler/run';
import type { TaskContext } from '../task/context';
import { filterCursor, flatten, mapCursor } from '../task/cursor';
import { preview } from '../task/failure';
import type { Operator } from '../task/program';
import { count } from './aggregate';
import { asPair, isIterable, step, type Pair } from './calls';
import { Random } from './random';

/** A missing seed is drawn now, so that every attempt and every action sees the same sample. */
export function readSeed(method: string, args: readonly unknown[]): bigint {
  const { seed } = readOptions<{ seed: unknown }>(method, args, ['seed']);
  if (typeof seed === 'bigint') return seed;
  return BigInt(checkCount(method, 'seed', seed ?? Math.floor(Math.random() * 2 ** 48), -Infinity));
}

export function checkFraction(method: string, fraction: unknown): number {
  if (Number.isFinite(fraction) && (fraction as number) >= 0) return fraction as number;
  throw invalidArgument(method, 'a number that is not negative', preview(fraction));
}

function randomFor(seed: bigint, { partition }: TaskContext): Random {
  const random = new Random(seed ^ BigInt(partition));
  // PySpark throws these draws away, since neighbouring partitions have close seeds.
  for (let draw = 0; draw < 10; draw++) random.below(2);
  return random;
}

function sampling(
  withReplacement: boolean,
  seed: bigint,
  fractionOf: (record: unknown) => number,
): Operator {
  return ([input], context) => {
    const random = randomFor(seed, context);
    if (!withReplacement) {
      return filterCursor(input, (record) => random.uniform() < fractionOf(record));
    }
    const repeat = (record: unknown): unknown[] =>
      new Array(random.poisson(fractionOf(record))).fill(record);
    return flatten(context, mapCursor(input, repeat));
  };
}

export const sampleRecords = portable(
  'rdd.sample',
  (withReplacement: boolean, fraction: number, seed: bigint) =>
    sampling(withReplacement, seed, () => fraction),
);

export const sampleKeys = portable(
  'rdd.sampleByKey',
  (withReplacement: boolean, entries: [unknown, number][], seed: bigint) => {
    const fractions = mapByValue(entries);
    return sampling(withReplacement, seed, (record) => {
      const [key] = asPair(record);
      const fraction = fractions.get(key);
      if (fraction !== undefined) return fraction;
      throw new SparkError(
        'KEY_NOT_EXISTS',
        `\`sampleByKey\` has no fraction for the key ${preview(key)}. Give one for every key, in a Map if the keys are not strings or numbers.`,
      );
    });
  },
);

/** An object's keys are always strings, so `{ 1: 0.5 }` stands for both `'1'` and `1`. */
function entriesOf(fractions: object): Pair[] {
  return Object.entries(fractions).flatMap(([name, fraction]) => {
    const keys = String(Number(name)) === name ? [name, Number(name)] : [name];
    return keys.map((key): Pair => [key, fraction]);
  });
}

export function readFractions(fractions: unknown): [unknown, number][] {
  const entries = isPlainObject(fractions) ? entriesOf(fractions) : fractions;
  if (!isIterable(entries)) {
    throw invalidArgument('sampleByKey', 'a Map from keys to fractions', preview(fractions));
  }
  return Array.from(entries as Iterable<Pair>, ([key, fraction]) => [
    key,
    checkFraction('sampleByKey', fraction),
  ]);
}

const sampleBand = portable(
  'rdd.sampleBand',
  (from: number, to: number, seed: bigint): Operator =>
    ([input], context) => {
      const random = randomFor(seed, context);
      return filterCursor(input, () => {
        const drawn = random.uniform();
        return from <= drawn && drawn < to;
      });
    },
);

/** Every part draws the same number for a record, and keeps it if that lies in its own band. */
export function randomSplit(parent: Lineage, weights: readonly number[], seed: bigint): Lineage[] {
  const total = Array.isArray(weights)
    ? weights.reduce((sum, weight) => sum + checkFraction('randomSplit', weight), 0)
    : 0;
  if (total === 0) throw invalidArgument('randomSplit', 'weights above 0', preview(weights));
  let from = 0;
  return weights.map((weight) => {
    const band = sampleBand(from, (from += weight / total), seed);
    return step(parent, 'randomSplit', band, true);
  });
}

/** A rate at which a sample falls short of `size` less than once in 10,000 times. */
function generousFraction(size: number, total: number, withReplacement: boolean): number {
  const fraction = size / total;
  if (withReplacement) return fraction + (size < 12 ? 9 : 5) * Math.sqrt(fraction / total);
  const margin = -Math.log(0.00005) / total;
  return Math.min(1, fraction + margin + Math.sqrt(margin * margin + 2 * margin * fraction));
}

export async function takeSample<T>(
  parent: Lineage,
  withReplacement: boolean,
  size: number,
  seed: bigint,
): Promise<T[]> {
  const total = size === 0 ? 0 : await count(parent);
  if (total === 0) return [];
  const random = new Random(seed);
  if (!withReplacement && size >= total) return random.shuffle(await collect(parent));

  const fraction = generousFraction(size, total, withReplacement);
  for (let attemptSeed = seed; ; attemptSeed = BigInt(random.below(2 ** 31))) {
    const operator = sampleRecords(withReplacement, fraction, attemptSeed);
    const sample = await collect<T>(step(parent, 'takeSample', operator));
    if (sample.length >= size) return random.shuffle(sample).slice(0, size);
  }
}
