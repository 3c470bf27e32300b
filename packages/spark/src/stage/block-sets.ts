import { internalError } from '@firesteel/base';
import type { BlockSet, Medium, Read } from '@firesteel/rdd';
import { addSizes, mayHold, sizeOf, type PartitionSizes } from '../partition-sizes';
import type { Parcel } from '../rows';
import type { Shipper } from '../shipping/shipper';
import type { KeptOutput } from './kept-output';

/** More than this goes to executors once, as a file, and not with each stage that reads it. */
const INLINE_BYTES = 64 * 1024;

/** Blocks that the driver made. */
export class DriverBlocks implements BlockSet {
  private parcels?: Promise<(readonly Parcel[])[]>;
  private readonly sizes: number[];

  constructor(private partitions: (readonly Uint8Array[])[] | undefined) {
    this.sizes = partitions!.map((blocks) => blocks.reduce((sum, { length }) => sum + length, 0));
  }

  has(writer: number): boolean {
    return writer === 0 && (this.partitions ?? this.parcels) !== undefined;
  }

  bytesOf(partition: number): number {
    return this.sizes[partition];
  }

  free(): void {
    this.partitions = this.parcels = undefined;
  }

  async parcelsOf(partition: number, shipper: Shipper): Promise<readonly Parcel[]> {
    return (await (this.parcels ??= this.send(shipper)))[partition];
  }

  private async send(shipper: Shipper): Promise<(readonly Parcel[])[]> {
    const { partitions } = this;
    if (!partitions) throw internalError('A task reads blocks that were freed.');
    this.partitions = undefined;
    if (this.sizes.reduce((sum, size) => sum + size, 0) <= INLINE_BYTES) return partitions;
    const file = await shipper.sendData(partitions.flat());
    let end = 0;
    return partitions.map((blocks) =>
      blocks.map(({ length }) => ({ file, offset: (end += length) - length, length })),
    );
  }
}

/** The share of a block set that one stage wrote. */
export interface Portion {
  readonly output: KeptOutput;
  /** Writers that have rows in the output which do not count: they failed, or were replaced. */
  readonly excluded: Set<number>;
  readonly sizes: PartitionSizes;
}

function releaseAll(portions: Map<KeptOutput, Portion>): void {
  for (const output of portions.keys()) output.release();
  portions.clear();
}

const abandoned = new FinalizationRegistry(releaseAll);

/** A shuffle or a cache. Executors hold its rows, and this knows which stages wrote them. */
export class ClusterBlocks implements BlockSet {
  revision = 0;
  private readonly portions = new Map<KeptOutput, Portion>();
  /** For each writer, where its rows are and which task of that stage wrote them. */
  private readonly writers = new Map<number, { portion: Portion; task: number }>();

  constructor(
    /** Marks its rows. */
    readonly id: number,
    readonly medium: Medium,
    readonly isCache: boolean,
  ) {
    abandoned.register(this, this.portions);
  }

  has(writer: number): boolean {
    return this.writers.has(writer);
  }

  bytesOf(partition: number): number {
    let bytes = 0;
    for (const { sizes } of this.portions.values()) bytes += sizeOf(sizes, partition);
    return bytes;
  }

  free(): void {
    this.writers.clear();
    releaseAll(this.portions);
  }

  /** Says that a stage is about to write. The writer's rows count only once it is committed. */
  expect(output: KeptOutput, writer: number): void {
    if (!this.portions.has(output)) {
      output.hold();
      const sizes = { listed: new Map(), spread: 0 };
      this.portions.set(output, { output, excluded: new Set(), sizes });
    }
    this.portions.get(output)!.excluded.add(writer);
  }

  commit(
    output: KeptOutput,
    { writer, task }: { writer: number; task: number },
    sizes: PartitionSizes,
  ): void {
    const portion = this.portions.get(output);
    if (!portion) return;
    this.writers.get(writer)?.portion.excluded.add(writer);
    this.writers.set(writer, { portion, task });
    portion.excluded.delete(writer);
    addSizes(portion.sizes, sizes);
  }

  /** Gives up a stage's rows, so that the scheduler has their writers run again. */
  forget(output: KeptOutput): void {
    if (!this.portions.delete(output)) return;
    for (const [writer, { portion }] of this.writers) {
      if (portion.output === output) this.writers.delete(writer);
    }
    output.release();
  }

  /** As `forget`, for rows that tasks may have read. */
  lose(output: KeptOutput): void {
    this.forget(output);
    this.revision++;
  }

  /** The portions that may have rows of this partition. */
  portionsOf(partition: number): Portion[] {
    return [...this.portions.values()].filter(({ sizes }) => mayHold(sizes, partition));
  }

  /** The one task whose rows are all that a read needs, if there is such a task. */
  soleSource({ writers }: Read): { portion: Portion; task: number } | undefined {
    const isAlone = this.isCache || this.writers.size === 1;
    return isAlone && writers.end - writers.start === 1
      ? this.writers.get(writers.start)
      : undefined;
  }
}
