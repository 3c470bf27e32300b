import { deserializeRecords, serializeRecords } from '@firesteel/closure';
import type { BlockSet, Task, TaskResult } from '../backend/backend';
import type { Driver } from '../driver';
import { applyUpdates } from '../shared/accumulator';
import { pack, type SharedVariable } from '../shared/variable';
import { failureToError } from '../task/failure';
import type { Output, Program, Report } from '../task/program';
import type { Job } from './job';
import type { TaskDraft } from './stage-builder';

export interface StageDraft {
  readonly code: readonly object[];
  readonly tasks: readonly (TaskDraft & { output: Output })[];
}

type Variables = Map<number, BlockSet>;

/** The bytes of these variables, and of the ones that they use in turn, by id. */
async function gatherVariables(roots: Iterable<SharedVariable>): Promise<Variables> {
  const variables: Variables = new Map();
  const pending = new Set(roots);
  for (const variable of pending) {
    const { blocks, uses } = await variable.stored();
    variables.set(variable.id, blocks);
    for (const used of uses) pending.add(used);
  }
  return variables;
}

function encodeTask(
  { partition, steps, output, reads, writes }: StageDraft['tasks'][number],
  shared: Pick<Program, 'job' | 'setups'>,
  variables: Variables,
): Task {
  const allReads = [...reads];
  const places = new Map<number, number>();
  for (const [id, blocks] of variables) {
    places.set(id, allReads.push({ blocks, partition: 0 }) - 1);
  }
  const program: Program = { ...shared, partition, steps, output, variables: places };
  return { program: serializeRecords([program]), reads: allReads, writes };
}

function readReport(driver: Driver, result: TaskResult): Report {
  const [report] = deserializeRecords<Report>(result.report);
  for (const warning of report.warnings) driver.warnOnce(warning);
  if (report.failure) throw failureToError(report.failure);
  return report;
}

/** Runs a stage whose inputs all exist, and gives the blocks that each task emitted. */
export async function submitStage(
  driver: Driver,
  draft: StageDraft,
  job: Job,
): Promise<Uint8Array[][]> {
  const shared = { job: job.id, setups: driver.setups.map(({ id }) => id) };
  const setups = [...driver.setups];
  const { bytes: code, uses } = await pack(driver, draft.code);
  const variables = await gatherVariables([...setups, ...uses]);
  const tasks = draft.tasks.map((task) => encodeTask(task, shared, variables));

  job.signal.throwIfAborted();
  const updates: Report['updates'][] = [];
  const results = driver.backend.submit({ code, tasks }, job.signal).map(async (running, index) => {
    const result = await running;
    updates[index] = readReport(driver, result).updates;
    return result.blocks;
  });
  try {
    return await job.all(results);
  } finally {
    // In the order of the partitions, so that an accumulator's value does not depend on timing.
    applyUpdates(updates.flat());
  }
}
