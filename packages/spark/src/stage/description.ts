import { serializeRecords, slashedPath } from '@firesteel/closure';
import type { Read, Task } from '@firesteel/rdd';
import type { Parcel, ReadDescription, StageDescription, TaskDescription } from '../rows';
import type { Shipper } from '../shipping/shipper';
import { DriverBlocks, type ClusterBlocks } from './block-sets';

/** Spark copies the description into each task's input. A larger one goes as a file. */
const INLINE_BYTES = 256 * 1024;

type Shared = Pick<StageDescription, 'code' | 'addedFiles' | 'memoryLimit' | 'sealingKey'>;

/** Lists each of the driver's partitions once, however many tasks read it. */
class StoredList {
  readonly parcels: Promise<readonly Parcel[]>[] = [];
  private readonly places = new Map<DriverBlocks, Map<number, number>>();

  constructor(private readonly shipper: Shipper) {}

  placeOf(blocks: DriverBlocks, partition: number): number {
    if (!this.places.has(blocks)) this.places.set(blocks, new Map());
    const places = this.places.get(blocks)!;
    if (!places.has(partition)) {
      places.set(partition, this.parcels.push(blocks.parcelsOf(partition, this.shipper)) - 1);
    }
    return places.get(partition)!;
  }
}

function describeRead({ blocks, partition, writers }: Read, stored: StoredList): ReadDescription {
  if (blocks instanceof DriverBlocks) return { stored: stored.placeOf(blocks, partition) };
  return { target: (blocks as ClusterBlocks).id, partition, writers };
}

function describeTask({ program, reads, writes }: Task, stored: StoredList): TaskDescription {
  return {
    program,
    reads: reads.map((read) => describeRead(read, stored)),
    writes: writes.map(({ blocks, writer }) => ({ target: (blocks as ClusterBlocks).id, writer })),
  };
}

/** All that a stage's processes are told, as the data of a row. */
export async function describeStage(
  tasks: readonly Task[],
  shared: Shared,
  shipper: Shipper,
): Promise<string> {
  const stored = new StoredList(shipper);
  const description: StageDescription = {
    ...shared,
    workingFolder: slashedPath(process.cwd()),
    tasks: tasks.map((task) => serializeRecords([describeTask(task, stored)])),
    stored: await Promise.all(stored.parcels),
  };
  const bytes = serializeRecords([description]);
  const parcel: Parcel =
    bytes.length <= INLINE_BYTES
      ? bytes
      : { file: await shipper.sendData([bytes]), offset: 0, length: bytes.length };
  return Buffer.from(serializeRecords([parcel])).toString('base64');
}
