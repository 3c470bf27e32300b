export interface DeserializeHooks {
  /** Makes the instance for a handle that `intercept` gave. */
  reviveHandle?(handle: unknown): unknown;
}

/** What builders and fillers know about the graph that is being read. */
export interface Revival extends DeserializeHooks {
  /** Records are read synchronously, so nothing in them may wait. */
  readonly canWait: boolean;
  /** Values that were sent beside the graph, which refers to them by index. */
  readonly attachments: readonly unknown[];
  /** Classes that this thread had already, and whose variables and members must stay as they are. */
  readonly untouched: Set<object>;
}

/** What a builder returns when its value is not ready yet. */
export class Waiting {
  constructor(readonly promise: Promise<unknown>) {}
}
