/** The engine's errors and warnings, made fit to show. They quote names and values from files. */
import { escapeControls } from '@firesteel/base';

const aliases = new Map<string, string>();

/** Has messages call a temporary file by the name that the user knows. */
export function aliasInMessages(path: string, name: string): void {
  aliases.set(path, name);
}

export function presentable(message: string): string {
  const renamed = [...aliases].reduce((text, [path, name]) => text.replaceAll(path, name), message);
  return escapeControls(renamed);
}

/** The engine's log goes straight to standard error, so that is where it is caught. */
export function makeLogPresentable(): void {
  const { stderr } = process;
  const write = stderr.write.bind(stderr) as (...args: unknown[]) => boolean;
  stderr.write = (chunk: unknown, ...rest: unknown[]) => {
    const isLog = typeof chunk === 'string' && /^firesteel [A-Z]+: /.test(chunk);
    return write(isLog ? presentable(chunk) : chunk, ...rest);
  };
}
