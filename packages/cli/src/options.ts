/** What the command lines of all commands have in common. */
import { parseArgs, type ParseArgsConfig } from 'node:util';

/** A fault in the command line itself. */
export class UsageError extends Error {}

export function misuse(command: string, complaint: string): UsageError {
  return new UsageError(`${complaint}\nRun \`firesteel ${command} --help\` for the options.`);
}

export type SettingList = readonly (readonly [key: string, value: string])[];

export const COMMON_FLAGS = {
  master: { type: 'string' },
  name: { type: 'string' },
  conf: { type: 'string', short: 'c', multiple: true },
  ui: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

export const COMMON_HELP = `      --master URL      local[*] (the default), local[N], local-cluster[N] or sc://HOST:PORT
      --name NAME       The application's name
  -c, --conf KEY=VALUE  A setting; may be given several times
      --ui              Serve the job page, and print its address
  -h, --help            Show this text`;

interface CommonValues {
  readonly master?: string;
  readonly name?: string;
  readonly conf?: readonly string[];
  readonly ui?: boolean;
}

/** `parseArgs`, with its complaints as usage errors. */
export function parseFlags<Config extends ParseArgsConfig>(
  command: string,
  config: Config,
): ReturnType<typeof parseArgs<Config>> {
  try {
    return parseArgs(config);
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    const isUnknown = code === 'ERR_PARSE_ARGS_UNKNOWN_OPTION' && !message.includes("'-- ");
    throw misuse(command, isUnknown ? message.replace(/\. To specify.*/s, '.') : message);
  }
}

/** Later ones win: as with `spark-submit`, a flag of its own goes before `--conf`. */
export function settingsOf(command: string, { master, name, conf, ui }: CommonValues): SettingList {
  const settings = (conf ?? []).map((text): [string, string] => {
    const split = text.indexOf('=');
    if (split < 1) throw misuse(command, `--conf takes KEY=VALUE, and not '${text}'.`);
    return [text.slice(0, split), text.slice(split + 1)];
  });
  if (master !== undefined) settings.push(['spark.master', master]);
  if (name !== undefined) settings.push(['spark.app.name', name]);
  if (ui) settings.push(['spark.ui.enabled', 'true']);
  return settings;
}
