import { serveSparkTask } from '@firesteel/spark';
import { loadOnDemand } from './loading';

/** The entry of a task's process on a Spark executor. */
export const runSparkTask: typeof serveSparkTask = (places) => {
  loadOnDemand();
  return serveSparkTask(places);
};
