/** pyarrow and Polars, as second opinions on the files that we read and write. */
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const PACKAGES = ['pyarrow', 'polars', 'tzdata'];
const CACHE = process.env.SERVERS_CACHE ?? join(homedir(), '.cache', 'firesteel-servers');
const FOLDER = join(CACHE, PACKAGES.join('-'));

const run = promisify(execFile);

/** Installs aside and then renames, so that test files which start together never see half of it. */
async function install(): Promise<void> {
  await mkdir(CACHE, { recursive: true });
  const scratch = await mkdtemp(`${FOLDER}-`);
  try {
    await run('python3', ['-m', 'venv', scratch]);
    await run(join(scratch, 'bin', 'pip'), ['install', '--quiet', '--no-compile', ...PACKAGES]);
    await rename(scratch, FOLDER).catch((error) => {
      if (!existsSync(FOLDER)) throw error;
    });
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** Runs a Python program, with `args` as `sys.argv[1:]`, and gives what it printed. */
export async function python(program: string, ...args: string[]): Promise<string> {
  if (!existsSync(FOLDER)) await install();
  const options = { env: { ...process.env, TZ: 'UTC' }, maxBuffer: 2 ** 28 };
  return (await run(join(FOLDER, 'bin', 'python'), ['-c', program, ...args], options)).stdout;
}
