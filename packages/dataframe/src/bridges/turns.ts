/**
 * The RDD of a DataFrame waits for the session's commands before it runs. But a command may itself
 * read that RDD, through another DataFrame, and then each would wait for the other for ever.
 */
import type { RDD, SparkContext } from '@firesteel/rdd';

interface Turns {
  /** How many queries are reading RDDs. They have waited for their commands already. */
  readers: number;
  readonly waiting: Set<() => void>;
}

const turnsByContext = new WeakMap<SparkContext, Turns>();

function turnsOf(context: SparkContext): Turns {
  if (!turnsByContext.has(context)) turnsByContext.set(context, { readers: 0, waiting: new Set() });
  return turnsByContext.get(context)!;
}

/** Waits for `commands`, but only until some query needs RDDs. */
export async function awaitTurn(context: SparkContext, commands: Promise<unknown>): Promise<void> {
  const turns = turnsOf(context);
  let proceed!: () => void;
  const needed = new Promise<void>((resolve) => (proceed = resolve));
  if (turns.readers > 0) proceed();
  turns.waiting.add(proceed);
  await Promise.race([commands, needed]).finally(() => turns.waiting.delete(proceed));
}

/** Has a query's RDD, and all that it is made from, worked out now. */
export async function prepareForQuery(rdd: RDD<unknown>): Promise<void> {
  const turns = turnsOf(rdd.context);
  turns.readers++;
  for (const proceed of turns.waiting) proceed();
  await rdd.getNumPartitions().finally(() => turns.readers--);
}
