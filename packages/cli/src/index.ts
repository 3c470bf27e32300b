import { version } from '../../../package.json';
import { UsageError } from './options';
import { makeLogPresentable, presentable } from './terminal/messages';

const HELP = `Usage: firesteel <command> [options]

Commands:
  sql      Run SQL on files, tables and piped data, or start a SQL shell
  shell    Start a JavaScript shell with spark and sc ready
  run      Run a TypeScript or JavaScript program

Options:
  -h, --help     Show this text, or after a command, that command's options
  -v, --version  Show the version

Examples:
  firesteel sql "SELECT origin, count(*) FROM 'flights.parquet' GROUP BY origin"
  firesteel shell --ui
  firesteel run --master 'local[4]' job.ts input.csv
`;

const FAILED = 1;
const MISUSED = 2;

/** Each loads only when it is named. */
const COMMANDS = new Map<string, () => Promise<{ main(args: string[]): Promise<void> }>>([
  ['sql', () => import('./sql/command')],
  ['shell', () => import('./shell/command')],
  ['run', () => import('./run/command')],
]);

async function main([name, ...args]: string[]): Promise<void> {
  if (name === '--version' || name === '-v') return void console.log(version);
  if (name === 'help' && args.length > 0) return main([args[0], '--help']);
  if (['--help', '-h', 'help'].includes(name)) return void process.stdout.write(HELP);
  const load = COMMANDS.get(name);
  if (!load) {
    const complaint = name === undefined ? 'Name a command.' : `There is no command '${name}'.`;
    throw new UsageError(`${complaint}\n\n${HELP.trimEnd()}`);
  }
  makeLogPresentable();
  await (await load()).main(args);
}

async function report(error: unknown): Promise<void> {
  const isMisuse = error instanceof UsageError;
  process.exitCode = isMisuse ? MISUSED : FAILED;
  if (isMisuse) console.error(presentable(error.message));
  else (await import('./terminal/errors')).printError(error);
}

main(process.argv.slice(2)).catch(report);
