/** Runs the compiled samples that its arguments name, each in a folder and a session of its own. */
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'node:util';
import { SparkSession } from 'firesteel';
import { writeFiles } from './givens.js';

const project = process.cwd();
const files = join(project, 'files');
mkdirSync(files, { recursive: true });
process.chdir(files);
await writeFiles();

const outcomes: Record<string, { output: string; error?: string }> = {};
for (const name of process.argv.slice(2)) {
  const folder = join(project, `in-${name}`);
  // The page on writing makes its own `events`.
  cpSync(files, folder, {
    recursive: true,
    filter: (path) => !(name.includes('writing') && path.endsWith('events')),
  });
  process.chdir(folder);

  const outcome = (outcomes[name] = { output: '' } as (typeof outcomes)[string]);
  console.log = (...values) => void (outcome.output += `${format(...values)}\n`);
  await import(`./${name}.js`).catch((error) => (outcome.error = format(error)));
  await SparkSession.getActiveSession()?.stop();
}
writeFileSync(join(project, 'outcomes.json'), JSON.stringify(outcomes));
