/** Set `FIRESTEEL_TEST_MASTER=sc://127.0.0.1:15002` to run the suites on a Spark cluster. */
const chosen = process.env.FIRESTEEL_TEST_MASTER || undefined;

/** The master for a test that should pass on any backend. `local` is the one to use by default. */
export function testMaster(local = 'local[2]'): string {
  return chosen ?? local;
}

/** For `test.skipIf(onCluster)`, on a test about a local backend itself. Say why in a comment. */
export const onCluster = chosen?.startsWith('sc://') ?? false;
