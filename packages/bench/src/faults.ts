/**
 * Runs a fixed set of jobs while it kills workers and deletes or damages scratch files, and checks
 * that results, accumulators and written files are those of a run with no fault.
 *
 *   npm run test:faults -- [--seeds 1-200]
 *
 * Odd seeds run on threads, and even ones on processes.
 */
import { parseArgs } from 'node:util';
import { differences, masterFor, runTrial, type Tally } from './faults/trial';

const { values } = parseArgs({ options: { seeds: { type: 'string', default: '1-200' } } });
const range = /^(\d+)(?:-(\d+))?$/.exec(values.seeds);
if (!range)
  throw new Error(`--seeds takes a number or a range such as 1-200, not ${values.seeds}.`);
const [first, last] = [Number(range[1]), Number(range[2] ?? range[1])];

const describe = (tally: Tally): string =>
  [...tally].map(([what, count]) => `${what}: ${count}`).join(', ');

const expected = await runTrial(masterFor(first));
const totals: Tally = new Map();
let failures = 0;
for (let seed = first; seed <= last; seed++) {
  const trial = await runTrial(masterFor(seed), seed);
  const wrong = differences(trial, expected);
  if (wrong.length > 0) failures++;
  for (const [what, count] of trial.tally) totals.set(what, (totals.get(what) ?? 0) + count);
  const verdict = wrong.length === 0 ? 'ok' : `WRONG (${wrong.join('; ')})`;
  console.log(`seed ${seed} on ${masterFor(seed)}: ${verdict}. ${describe(trial.tally)}`);
}

const runs = last - first + 1;
console.log(
  `\n${runs - failures} of ${runs} runs gave the fault-free answers. ${describe(totals)}`,
);
process.exitCode = failures === 0 ? 0 : 1;
