/**
 * Runs jobs while it kills workers and deletes or damages scratch files, and checks that results,
 * accumulators and written files are those of a run with no fault.
 *
 *   npm run test:faults -- [--seeds 1-200]
 *
 * Odd seeds run on threads, and even ones on processes. Six seeds in a row cover every workload.
 */
import { parseArgs } from 'node:util';
import { TestBed } from './faults/trial';
import { WORKLOAD_SETS } from './faults/workloads';

function parseSeeds(text: string): number[] {
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(text) ?? [];
  const length = Number(last) - Number(first) + 1;
  if (length > 0) return Array.from({ length }, (_, offset) => Number(first) + offset);
  throw new Error(`--seeds takes a number or a range such as 1-200, not ${text}.`);
}

function tally(incidents: readonly string[]): string {
  const counted = (kind: string): string =>
    `${kind}: ${incidents.filter((incident) => incident === kind).length}`;
  return [...new Set(incidents)].sort().map(counted).join(', ');
}

const { values } = parseArgs({ options: { seeds: { type: 'string', default: '1-200' } } });
const seeds = parseSeeds(values.seeds);
const allIncidents: string[] = [];
let passes = 0;

for (const [parity, master] of ['local-cluster[2]', 'local[2]'].entries()) {
  await using bed = new TestBed(master);
  for (const seed of seeds.filter((each) => each % 2 === parity)) {
    const workloads = WORKLOAD_SETS[seed % WORKLOAD_SETS.length];
    const { wrong, incidents } = await bed.runTrial(seed, workloads);
    allIncidents.push(...incidents);
    if (wrong.length === 0) passes++;
    const verdict = wrong.length === 0 ? 'ok' : `WRONG (${wrong.join('; ')})`;
    console.log(`seed ${seed} on ${master}: ${verdict}. ${tally(incidents)}`);
  }
}

console.log(`\n${passes} of ${seeds.length} runs gave the fault-free answers.`);
console.log(tally(allIncidents));
process.exitCode = passes === seeds.length ? 0 : 1;
