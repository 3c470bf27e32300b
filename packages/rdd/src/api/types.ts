import type { Optional } from '../arguments';
import type { PartitionOptions } from '../operators/partitioning';
import type { ActionOptions } from '../scheduler/action';

/**
 * Any value at all. As the bound of a type parameter, it makes the compiler read `[word, 1]` as
 * the tuple `[string, number]`, at any depth, and not as an array.
 */
export type Value = [] | [Value, ...Value[]] | NonNullable<unknown> | null | undefined;

/** `U`, with the same effect on array literals, where a bound would also keep `0` from widening. */
export type Tupled<U> = U | (U & Value);

/** `[value]` is the start of a list, not a tuple, when it is about to be merged with others. */
export type Growing<V> = unknown extends V ? V : V extends [infer Element] ? Element[] : V;

export type PairOf<K, V> = readonly [K, V];

/** `numPartitions` (or a `Partitioner`), then `partitionFunc`. */
export type PartitionArguments<K> = Optional<
  PartitionOptions<K>,
  ['numPartitions', 'partitionFunc']
>;

export type Count<Name extends string> = Optional<Record<Name, number>, [Name]>;

export type Flag<Name extends string> = Optional<Record<Name, boolean>, [Name]>;

export type Seed = Optional<{ seed: number | bigint }, ['seed']>;

/** An action's optional arguments, which `signal` follows. */
export type Cancellable<Named, Order extends (keyof Named)[]> = Optional<
  Named & ActionOptions,
  [...Order, 'signal']
>;

/** What a function of a whole partition may return. */
export type PartitionResult<U> =
  Iterable<U> | AsyncIterable<U> | Promise<Iterable<U> | AsyncIterable<U>>;

/** TypeScript has its own only from 5.4 on. */
export type NoInfer<T> = [T][T extends unknown ? 0 : never];
