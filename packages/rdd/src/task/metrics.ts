/** What one attempt moved. Rows are counted a block at a time, so counting costs nothing. */
export interface TaskMetrics {
  /** Records, or the rows of batches, that came from sources, shuffles and caches. */
  rowsRead: number;
  /** Those that were sent to a shuffle or to the driver. */
  rowsWritten: number;
  bytesRead: number;
  bytesWritten: number;
  bytesSpilled: number;
}

export function noMetrics(): TaskMetrics {
  return { rowsRead: 0, rowsWritten: 0, bytesRead: 0, bytesWritten: 0, bytesSpilled: 0 };
}
