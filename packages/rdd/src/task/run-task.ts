import { SparkError } from '@firesteel/base';
import { deserializeRecords, serializeRecords } from '@firesteel/closure';
import { findStoreSettingsWith } from '@firesteel/filesystem';
import type { TaskHost, TaskOutcome } from '../backend/backend';
import { takeUpdates } from '../shared/accumulator';
import { TaskVariables } from '../shared/task-variables';
import { standaloneWorkspace } from '../storage/workspace';
import { TaskState } from './context';
import { describeFailure, isUsersError, preview, type Failure } from './failure';
import { allowMemoryTuning } from './memory-tuning';
import type { Program, Report } from './program';
import { StepRunner } from './steps';

function failureOf(error: unknown, { blamed }: TaskState, partition: number): Failure {
  const described = describeFailure(error);
  if (!blamed || blamed.error !== error) return { ...described, partition };
  return { ...described, partition: blamed.partition, record: preview(blamed.record) };
}

/** Runs one attempt of a task: bytes in, bytes out. Every backend's workers call this. */
export async function runTask(
  code: Uint8Array,
  programBytes: Uint8Array,
  host: TaskHost,
): Promise<TaskOutcome> {
  const [program] = deserializeRecords<Program>(programBytes);
  const { stores } = program;
  if (stores) findStoreSettingsWith(() => stores);
  const variables = new TaskVariables(program, host);
  const workspace = host.workspace ?? standaloneWorkspace();
  allowMemoryTuning(workspace.budget);
  const state = new TaskState(
    () => {
      if (host.isCancelled())
        throw new SparkError('SPARK_JOB_CANCELLED', 'The task was cancelled.');
    },
    workspace,
    host.signal,
  );
  const report = (rest: Omit<Report, 'warnings' | 'metrics'>): Uint8Array =>
    serializeRecords([{ ...rest, warnings: [...state.warnings], metrics: state.metrics }]);

  try {
    // Whatever a failed task added does not count.
    takeUpdates();
    await variables.setUpWorker();
    const revived = (await variables.deserialize(code)) as unknown[];
    await new StepRunner(program, revived, host, state).run();
    if (state.spillLoss) throw state.spillLoss;
    const cleanupErrors = await state.cleanUp();
    if (cleanupErrors.length > 0) throw cleanupErrors[0];
    const readings = state.readings.all;
    return { status: 'succeeded', report: report({ updates: takeUpdates(), readings }) };
  } catch (error) {
    const failure = failureOf(error, state, program.partition);
    await state.cleanUp();
    const status = isUsersError(error) ? 'threw' : 'failed';
    return { status, report: report({ updates: [], failure }) };
  }
}
