import { SparkError } from './errors';
import { escapeControls } from './escapes';

const LEVELS = ['ALL', 'TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL', 'OFF'] as const;
export type LogLevel = (typeof LEVELS)[number];

/** Reads a level's name, in any case. */
export function parseLogLevel(name: string): LogLevel {
  const level = LEVELS.find((known) => known === String(name).toUpperCase());
  if (level) return level;
  throw new SparkError(
    'INVALID_LOG_LEVEL',
    `'${name}' is not a log level. Use one of ${LEVELS.join(', ')}.`,
  );
}

/** Writes to standard error. By default it is quiet but for warnings. */
export class Logger {
  constructor(public level: LogLevel = 'WARN') {}

  debug(message: string): void {
    this.write('DEBUG', message);
  }

  info(message: string): void {
    this.write('INFO', message);
  }

  warn(message: string): void {
    this.write('WARN', message);
  }

  private write(level: LogLevel, message: string): void {
    if (LEVELS.indexOf(level) < LEVELS.indexOf(this.level)) return;
    process.stderr.write(`firesteel ${level}: ${escapeControls(message)}\n`);
  }
}
