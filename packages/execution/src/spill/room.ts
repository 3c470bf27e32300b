import type { Batch } from '@firesteel/columnar';
import type { MemoryClaim, TaskContext } from '@firesteel/rdd';
import { BatchFile } from './batch-file';

/** An operator that merges or pages through files has some dozens of pages in memory. */
const PAGES_PER_TASK = 96;
const LARGEST_PAGE = 2 ** 20;

/** One operator's part of its task's memory, and the files that it spills to. */
export class Room {
  private readonly claim: MemoryClaim;

  constructor(private readonly context: TaskContext) {
    this.claim = context.memory.claim();
  }

  get allowance(): number {
    return this.claim.allowance;
  }

  /** Notes how many bytes the operator now has. False means that it should spill. */
  holds(bytes: number): boolean {
    return this.claim.hold(bytes);
  }

  createFile(): BatchFile {
    const { context } = this;
    return new BatchFile(context, Math.min(LARGEST_PAGE, context.memory.limit / PAGES_PER_TASK));
  }
}

/** Runs an operator in a room that is given up when it ends, since its task may go on. */
export async function* inRoom(
  context: TaskContext,
  operate: (room: Room) => AsyncIterable<Batch>,
): AsyncIterable<Batch> {
  const room = new Room(context);
  try {
    yield* operate(room);
  } finally {
    room.holds(0);
  }
}
