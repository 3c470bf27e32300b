/** What connectors' options have in common. */
import { SparkError, type Settings } from '@firesteel/base';
import { invalidOption, type Options } from '@firesteel/functions';

const VARIABLE = /^\$\{env:(\w+)\}$/;

/** Whether a value is `${env:NAME}`, which can be stored since it only says where a secret is. */
export function isVariable(value: string): boolean {
  return VARIABLE.test(value);
}

/** The options, with the driver's environment variables in place of each `${env:NAME}`. */
export function withVariables(options: ReadonlyMap<string, string>): Map<string, string> {
  const entries = Array.from(options, ([key, value]): [string, string] => {
    const name = VARIABLE.exec(value)?.[1];
    if (name === undefined) return [key, value];
    if (Object.hasOwn(process.env, name)) return [key, process.env[name]!];
    throw new SparkError(
      'INVALID_OPTIONS.INVALID_VALUE',
      `The option \`${key}\` names the environment variable ${name}, which is not set.`,
    );
  });
  return new Map(entries);
}

/** The options, over the session's settings of these names, which may have `prefix` before them. */
export function overSettings(
  options: ReadonlyMap<string, string>,
  settings: Settings,
  names: readonly string[],
  prefix = '',
): Map<string, string> {
  const defaults = names.flatMap((name): [string, string][] => {
    const value = settings.text(prefix + name) ?? settings.text(name);
    return value === undefined ? [] : [[name.toLowerCase(), value]];
  });
  return new Map([...withVariables(new Map(defaults)), ...options]);
}

export function missingOption(subject: string, what: string): SparkError {
  return new SparkError('INVALID_OPTIONS.MISSING_OPTION', `${subject} needs the option ${what}.`);
}

export function wholeOption(options: Options, name: string, least = 1): number | undefined {
  const text = options.text(name);
  if (text === undefined) return undefined;
  if (/^\s*\d{1,9}\s*$/.test(text) && Number(text) >= least) return Number(text);
  throw invalidOption(name, text, `a whole number of at least ${least}`);
}

/** The items of an option such as `a, b`. */
export function listOption(options: Options, name: string): string[] | undefined {
  const items = options.text(name)?.split(',');
  return items?.map((item) => item.trim()).filter(Boolean);
}
