import { packageFolder, serializeRecords } from '@firesteel/closure';
import { INCOMPLETE, ROW_BYTES, Target, type Ending } from '../rows';
import { seal } from '../sealing';
import type { Surroundings } from './host';

/** Packages look for optional modules as a matter of course, so only others' misses count. */
function lacksModule({ missing }: Ending): boolean {
  return missing.some(({ from }) => packageFolder(from)?.endsWith('/firesteel') ?? true);
}

/**
 * Writes a task's last rows. Spark hands rows to the driver in the order of their tasks, so a
 * failure would wait for every earlier task. It is raised instead, and Spark retries the task and
 * then ends the job. But trying again is of no use until the driver has sent a missing module.
 */
export function writeEnding({ index, stage, task, output }: Surroundings, ending: Ending): void {
  const bytes = serializeRecords([ending]);
  const hasFailed = ending.status !== 'succeeded';
  if (hasFailed && !lacksModule(ending)) {
    const sealed = seal(bytes, stage.sealingKey);
    if (sealed.length <= ROW_BYTES) {
      // Spark reads no further, so anything more could block this process for ever.
      output.block(Target.Failure, 0, index, sealed);
      return output.flush();
    }
  }
  // Spark may run this task again long after the driver has stopped listening. If it fails then,
  // these rows keep the next stage from taking what it wrote for the whole.
  task.writes.forEach(({ target, writer }, write) => {
    if (hasFailed || !ending.written[write]) output.sign(target, INCOMPLETE, writer);
  });
  output.block(Target.Ending, 0, index, bytes);
  output.sign(Target.Marker, 0, index);
  output.flush();
}
