import { serializeRecords } from '@firesteel/closure';
import type { BlockSet, Stage, Task } from '../backend/backend';
import type { Driver } from '../driver';
import { storeSettingsForTasks } from '../io/store-settings';
import { pack, type SharedVariable } from '../shared/variable';
import type { Program } from '../task/program';
import type { Job } from './job';
import { forEachInSlices } from './slices';
import { oneWriter } from './stage-builder';
import type { StageDraft } from './stage-run';

/** A backend takes tasks as bytes. */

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
  shared: Omit<Program, 'partition' | 'steps' | 'output' | 'variables'>,
  variables: Variables,
): Task {
  const allReads = [...reads];
  const places = new Map<number, number>();
  for (const [id, blocks] of variables) {
    places.set(id, allReads.push({ blocks, partition: 0, writers: oneWriter(0) }) - 1);
  }
  const program: Program = { ...shared, partition, steps, output, variables: places };
  return { program: serializeRecords([program]), reads: allReads, writes };
}

export async function encodeStage(
  driver: Driver,
  draft: StageDraft,
  job: Job,
): Promise<Pick<Stage, 'code' | 'tasks'>> {
  const setups = [...driver.setups];
  const stores = storeSettingsForTasks(driver);
  const shared = { job: job.id, setups: setups.map(({ id }) => id), stores };
  const { bytes: code, uses } = await pack(driver, draft.builder.code);
  const variables = await gatherVariables([...setups, ...uses]);
  const tasks: Task[] = [];
  await forEachInSlices(draft.tasks, (task) => tasks.push(encodeTask(task, shared, variables)));
  return { code, tasks };
}
