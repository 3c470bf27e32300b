import { SparkError } from '@firesteel/base';
import { checkCount, checkFunction, invalidArgument } from '../arguments';
import { preview } from '../task/failure';
import { hashKey } from './identity';

/** Any whole number stands for a partition: it is taken modulo their count. */
export function partitionFor(hash: unknown, count: number): number {
  if (Number.isInteger(hash)) return (((hash as number) % count) + count) % count;
  if (typeof hash === 'boolean') return partitionFor(Number(hash), count);
  if (typeof hash === 'bigint') return partitionFor(Number(hash % BigInt(count)), count);
  throw new SparkError(
    'INVALID_PARTITION',
    `A partition function must return a whole number, but returned ${preview(hash)}.`,
  );
}

/** Says which partition each key belongs in. RDDs with equal partitioners join with no shuffle. */
export class Partitioner<K = unknown> {
  /** How many partitions the keys are dealt to. */
  readonly numPartitions: number;
  /** Without one, keys are hashed by value. */
  readonly partitionFunc?: (key: K) => number;

  constructor(numPartitions: number, partitionFunc?: (key: K) => number) {
    if (new.target !== Partitioner) {
      throw invalidArgument('Partitioner', 'a function as its second argument', 'a subclass');
    }
    this.numPartitions = checkCount('Partitioner', 'numPartitions', numPartitions, 1);
    if (partitionFunc != null) this.partitionFunc = checkFunction('Partitioner', partitionFunc);
  }

  /** The index of the partition that a key goes to. */
  getPartition(key: K): number {
    return partitionFor((this.partitionFunc ?? hashKey)(key), this.numPartitions);
  }

  /** Whether the other is known to put each key in the same partition. */
  equals(other: unknown): boolean {
    return (
      other instanceof Partitioner &&
      other.numPartitions === this.numPartitions &&
      other.partitionFunc === this.partitionFunc
    );
  }
}
