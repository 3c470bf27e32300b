import { SparkError } from '@firesteel/api';
import { version } from '../../../package.json';
import { UsageError } from './options';
import { runSql } from './sql';

const HELP = `Usage: firesteel <command> [options]

Commands:
  sql    Run SQL on files and tables

Run \`firesteel <command> --help\` for a command's options, or \`firesteel --version\`.
`;

const FAILED = 1;
const MISUSED = 2;

async function main([command, ...args]: string[]): Promise<void> {
  if (command === 'sql') return runSql(args);
  if (command === '--version' || command === '-v') return void console.log(version);
  if (command === '--help' || command === '-h') return void process.stdout.write(HELP);
  const complaint = command === undefined ? 'Name a command.' : `There is no command '${command}'.`;
  throw new UsageError(`${complaint}\n\n${HELP.trimEnd()}`);
}

/** A stack trace is shown only for a fault of ours. */
function report(error: unknown): void {
  const isExpected = error instanceof SparkError || error instanceof UsageError;
  // Messages quote data, which must not be able to send escape codes to the terminal.
  console.error(isExpected ? error.message.replace(/[^\P{Cc}\n]/gu, '\ufffd') : error);
  process.exitCode = error instanceof UsageError ? MISUSED : FAILED;
}

main(process.argv.slice(2)).catch(report);
