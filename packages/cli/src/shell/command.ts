import { col, functions } from '@firesteel/api';
import { misuse, COMMON_FLAGS, COMMON_HELP, parseFlags, settingsOf } from '../options';
import { openSession } from '../session';
import { Dialogue } from '../terminal/dialogue';
import { completeJavaScript } from './completion';
import { display } from './display';
import { Evaluator } from './evaluator';
import { isComplete } from './syntax';

const USAGE = `Usage: firesteel shell [options]

Starts a JavaScript shell with spark, sc, F and col ready. Piped input runs as if it were
typed, up to its first error.

Options:
${COMMON_HELP}

Examples:
  firesteel shell
  firesteel shell --master 'local[4]' --ui
  echo "sc.textFile('notes.txt').count()" | firesteel shell
`;

const HELP = `spark is the session, sc its context, F the functions and _ the last result.

  const df = spark.read.parquet('flights.parquet')
  df.filter(col('delay').gt(60)).show()   A result prints without await
  const n = await df.count()              To keep one, await it
  import { Window } from 'firesteel'      Also packages, and your own files

Tab completes names and paths. Up and Down recall lines.
Ctrl-C cancels what is running. Ctrl-D or exit leaves.`;

/** `firesteel shell`. */
export async function main(args: string[]): Promise<void> {
  const config = { args, options: COMMON_FLAGS, allowPositionals: true } as const;
  const { values, positionals } = parseFlags('shell', config);
  if (values.help) return void process.stdout.write(USAGE);
  if (positionals.length > 0) {
    throw misuse('shell', `The shell takes no file. To run one: firesteel run ${positionals[0]}`);
  }
  const spark = openSession(settingsOf('shell', values));
  const sc = spark.sparkContext;
  const evaluator = new Evaluator({ spark, sc, F: functions, col });
  await new Dialogue(spark, {
    prompt: 'js> ',
    greeting: `Firesteel ${spark.version} on ${sc.master}. spark, sc, F and col are ready. Type help for more.`,
    help: HELP,
    historyFile: '.firesteel_history',
    isComplete,
    complete: (before) => completeJavaScript(before, evaluator),
    async run(input, signal) {
      const result = await evaluator.evaluate(input);
      signal.throwIfAborted();
      await display(result, signal);
    },
  }).hold();
}
