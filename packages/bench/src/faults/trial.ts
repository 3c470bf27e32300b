import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { SparkSession } from 'firesteel';
import { Saboteur } from './saboteur';
import type { Workload } from './workloads';

export interface Trial {
  /** The workloads that failed, or gave another answer than with no fault. */
  readonly wrong: string[];
  /** The faults, and the attempts of tasks that they made fail. */
  readonly incidents: string[];
}

/** One session, which has to stay sound through all the trials that are run on it. */
export class TestBed {
  private readonly folder = mkdtempSync(join(tmpdir(), 'faults-'));
  private readonly scratch = join(this.folder, 'scratch');
  private readonly saboteur = new Saboteur(this.scratch);
  private readonly expected = new Map<Workload, unknown>();
  private readonly spark: SparkSession;

  constructor(master: string) {
    this.spark = SparkSession.builder
      .master(master)
      .config('spark.local.dir', this.scratch)
      .config('spark.sql.warehouse.dir', join(this.folder, 'warehouse'))
      // So little that even small jobs spill, and keep their shuffles in files.
      .config('spark.memory.limit', '1m')
      .config('spark.sql.shuffle.partitions', 3)
      .config('spark.log.level', 'ERROR')
      .getOrCreate();
  }

  async runTrial(seed: number, workloads: readonly Workload[]): Promise<Trial> {
    for (const workload of workloads) {
      if (!this.expected.has(workload)) this.expected.set(workload, await this.run(workload));
    }
    const { wrong, incidents }: Trial = { wrong: [], incidents: [] };
    const observe = this.saboteur.begin(seed, (fault) => incidents.push(fault));
    const stopListening = this.spark.sparkContext.addListener((event) => {
      observe(event);
      if (event.type === 'taskEnd' && event.status === 'failed') incidents.push('attempts failed');
    });
    for (const workload of workloads) {
      try {
        const answer = await this.run(workload);
        if (!isDeepStrictEqual(answer, this.expected.get(workload))) wrong.push(workload.name);
      } catch (error) {
        wrong.push(`${workload.name}: ${String(error)}`);
      }
    }
    stopListening();
    this.saboteur.pause();
    return { wrong, incidents };
  }

  /** Throws if the session leaves scratch files behind. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.saboteur.close();
    await this.spark.stop();
    const left = existsSync(this.scratch) ? readdirSync(this.scratch) : [];
    if (left.length > 0) throw new Error(`${this.scratch} still holds ${left.join(', ')}.`);
    rmSync(this.folder, { recursive: true });
  }

  private async run(workload: Workload): Promise<unknown> {
    const output = join(this.folder, 'output');
    try {
      return await workload(this.spark, output);
    } finally {
      rmSync(output, { recursive: true, force: true });
    }
  }
}
