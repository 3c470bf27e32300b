import { parseArgs } from 'node:util';
import {
  COMMON_FLAGS,
  COMMON_HELP,
  misuse,
  parseFlags,
  settingsOf,
  type SettingList,
} from '../options';

export const RUN_HELP = `Usage: firesteel run [options] FILE [arguments]

Runs a TypeScript or JavaScript program, and exits with its code. All that follows FILE
is the program's, in process.argv. What the program sets itself wins over these options.

Options:
${COMMON_HELP}

Examples:
  firesteel run job.ts flights.csv out/
  firesteel run --master 'local[4]' --conf spark.memory.limit=2g job.ts
  firesteel run --master sc://spark.internal:15002 --name nightly job.ts --day 2025-04-25
`;

export interface RunOptions {
  readonly file: string;
  readonly programArguments: readonly string[];
  readonly settings: SettingList;
}

/** Nothing, if the user asked for help. */
export function parseRunOptions(args: string[]): RunOptions | undefined {
  const { tokens } = parseArgs({ args, options: COMMON_FLAGS, strict: false, tokens: true });
  const start = tokens.find(({ kind }) => kind === 'positional')?.index ?? args.length;
  const { values } = parseFlags('run', { args: args.slice(0, start), options: COMMON_FLAGS });
  if (values.help) return undefined;
  if (start === args.length) throw misuse('run', 'Name the file to run.');
  const [file, ...programArguments] = args.slice(start);
  return { file, programArguments, settings: settingsOf('run', values) };
}
