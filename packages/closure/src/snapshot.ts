import { describeCall, userCall } from './call-site';

/** The bytes of one or more snapshots that were taken together. */
export interface Taken {
  readonly bytes: Uint8Array;
  /** The instances in it that travel as handles. */
  readonly handles: readonly object[];
}

/**
 * A user's function or value. It is turned into bytes the first time that a task needs it, and
 * those bytes are kept, so an RDD that is computed twice sees the same outer variables. On the other
 * side it arrives as the value itself.
 */
export class Snapshot<T = unknown> {
  /** With an `index`, the bytes are of an array, and this snapshot is that item of it. */
  kept?: { readonly taken: Taken; readonly index: number | undefined };

  private readonly call = userCall();

  constructor(
    readonly value: T,
    /** What the user handed the value to, such as `map`. */
    private readonly receiver?: string,
  ) {}

  /** Where the user handed the value over, for errors. */
  describeSite(): string | undefined {
    return this.receiver && this.call
      ? `${this.receiver} at ${describeCall(this.call)}`
      : this.receiver;
  }
}

/** The type that a `T` has once it has travelled. */
export type Revived<T> = T extends Snapshot<infer Value> ? Value : T;

export function snapshot<T>(value: T, receiver?: string): Snapshot<T> {
  return new Snapshot(value, receiver);
}
