import { portable, type Snapshot } from '@firesteel/closure';

/** `Snapshot<F>` stands in for `F` on the driver, and has become `F` in the worker. */
type Sendable<Args> = { [Index in keyof Args]: Args[Index] | Snapshot<Args[Index]> };

/**
 * A portable whose arguments may be snapshots. Its factory also runs on the driver, so it must not
 * use those arguments itself, but only in the function that it returns.
 */
export const portableOverSnapshots = portable as <Args extends unknown[], Result extends object>(
  name: string,
  factory: (...args: Args) => Result,
) => (...args: Sendable<Args>) => Result;
