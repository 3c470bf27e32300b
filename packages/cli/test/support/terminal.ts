import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { CLI, folder } from './command';

let count = 0;

/** The command in a tmux of its own, with the test's folder as its home. */
export class Terminal {
  private readonly socket = join(folder, `tmux-${count++}`);

  constructor(args: string[], environment: string[] = []) {
    const command = ['env', '-u', 'NO_COLOR', '-u', 'FORCE_COLOR', '-u', 'CI', `HOME=${folder}`];
    const reporting = ['sh', '-c', 'trap : INT; "$@"; echo "exit code $?"; read line', 'sh'];
    const size = ['-x', '120', '-y', '200'];
    const program = [...command, ...environment, process.execPath, CLI, ...args];
    this.tmux('new-session', '-d', ...size, '-c', folder, ...reporting, ...program);
    onTestFinished(() => void this.tmux('kill-server'));
  }

  /** Text as it is. A line feed is the Enter key. */
  type(text: string): void {
    const bytes = [...Buffer.from(text.replaceAll('\n', '\r'))];
    this.press('-H', ...bytes.map((byte) => byte.toString(16)));
  }

  /** By tmux's names, such as `C-c`. */
  press(...keys: string[]): void {
    this.tmux('send-keys', ...keys);
  }

  /** With `-e`, it includes the codes of the colours. */
  screen(...flags: string[]): string {
    return this.tmux('capture-pane', '-p', ...flags).trimEnd();
  }

  title(): string {
    return this.tmux('display-message', '-p', '#{pane_title}');
  }

  async shows(expected: string | RegExp): Promise<void> {
    await expect.poll(() => this.screen(), { timeout: 30_000, interval: 40 }).toMatch(expected);
  }

  private tmux(...args: string[]): string {
    const options = ['-u', '-f', '/dev/null', '-S', this.socket];
    return execFileSync('tmux', [...options, ...args], { encoding: 'utf8' });
  }
}
