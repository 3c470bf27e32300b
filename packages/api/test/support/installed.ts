import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const ROOT = fileURLToPath(new URL('../../../..', import.meta.url));
export const PROGRAMS = fileURLToPath(new URL('../package-programs', import.meta.url));

/** A user's shell: nothing of the npm script and the test runner that started this. */
const env = Object.fromEntries(
  Object.entries({ ...process.env, NO_COLOR: '1' }).filter(
    ([name]) =>
      !/^(VITEST|NODE_(OPTIONS|PATH|V8_COVERAGE)$|npm_(package|lifecycle|config_local_prefix))/.test(
        name,
      ),
  ),
);

/** Gives what a command printed. A failure's message holds all of its output. */
export async function run(folder: string, command: string, ...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { cwd: folder, env })).stdout;
  } catch (cause) {
    const { message, stdout } = cause as Error & { stdout: string };
    throw new Error(`${message}\n${stdout}`, { cause });
  }
}

/** Types each line at the prompt of Node's REPL, and gives all that it printed. */
export async function typeIntoRepl(folder: string, node: string, lines: string[]): Promise<string> {
  const repl = spawn(node, ['--interactive'], { cwd: folder, env });
  const pending = [...lines];
  let output = '';
  repl.stderr.on('data', (text) => (output += text));
  repl.stdout.on('data', (text) => {
    output += text;
    if (!output.endsWith('\n> ') || repl.stdin.writableEnded) return;
    if (pending.length > 0) repl.stdin.write(`${pending.shift()}\n`);
    else repl.stdin.end();
  });
  await once(repl, 'close');
  return output;
}

export function temporaryFolder(): string {
  return mkdtempSync(join(tmpdir(), 'firesteel package '));
}

/** Builds the package, as publishing would, and gives the path of its tarball. */
export async function pack(folder: string): Promise<string> {
  const output = await run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', folder);
  return join(folder, output.trim().split('\n').at(-1)!);
}

/** Makes an empty project, and installs these into it. */
export async function install(folder: string, ...packages: string[]): Promise<void> {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  await run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);
}

/** Lets a project use a package that another folder has installed. */
export function linkPackage(folder: string, name: string, owner = ROOT): void {
  const path = join(folder, 'node_modules', name);
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(join(owner, 'node_modules', name), path, 'junction');
}

/** A quick stand-in for `install`: copies the present build, and links to this repository's packages. */
export function installBuild(folder: string, ...packages: string[]): void {
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const name of [...Object.keys(dependencies), ...packages]) linkPackage(folder, name);
  for (const name of ['package.json', 'dist']) {
    cpSync(join(ROOT, name), join(folder, 'node_modules/firesteel', name), { recursive: true });
  }
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
}

/** A development dependency at the version that this repository uses, as `name@range`. */
export function asUsedHere(name: string): string {
  const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  return `${name}@${devDependencies[name]}`;
}
