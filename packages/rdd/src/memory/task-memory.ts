/** However much the others hold, an operator may have this part, so that it always makes headway. */
const GUARANTEED_SHARE = 1 / 4;

/** One operator's part of its task's memory. It is only bookkeeping: nothing is allocated. */
export interface MemoryClaim {
  /** The most bytes that this operator may hold, given what the others hold now. */
  readonly allowance: number;
  /** Notes how many bytes the operator now holds in all. False means that it should spill. */
  hold(bytes: number): boolean;
}

/** The bytes that a task's operators may hold between them. */
export class TaskMemory {
  private held = 0;

  constructor(readonly limit: number) {}

  claim(): MemoryClaim {
    let own = 0;
    const allowance = (): number =>
      Math.floor(Math.max(this.limit - (this.held - own), this.limit * GUARANTEED_SHARE));
    return {
      get allowance() {
        return allowance();
      },
      hold: (bytes) => {
        this.held += bytes - own;
        own = bytes;
        return bytes <= allowance();
      },
    };
  }
}
