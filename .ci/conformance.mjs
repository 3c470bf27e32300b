// Runs the conformance suites, and fails if an area scores below `conformance-scores.json`.
// With --record, it writes the present scores there instead.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';

const SCORES = new URL('conformance-scores.json', import.meta.url);
const AREAS = ['queries', 'functions', 'types', 'postgres', 'tpch', 'tpcds', 'parquet'];
const LINE = /^(\w+): answers (\d+).*with names (\d+).*errors (\d+).*silently wrong (\d+)$/gm;

const report = execFileSync('../shared/conformance/run.mjs', AREAS, {
  encoding: 'utf8',
  stdio: ['ignore', 'pipe', 'inherit'],
});
console.log(report);

const scores = {};
for (const [, area, ...counts] of report.matchAll(LINE)) {
  const [answers, withNames, errors, silentlyWrong] = counts.map(Number);
  if (AREAS.includes(area)) scores[area] = { answers, withNames, errors, silentlyWrong };
}

if (process.argv.includes('--record')) {
  writeFileSync(SCORES, `${JSON.stringify(scores, null, 2)}\n`);
} else {
  for (const [area, recorded] of Object.entries(JSON.parse(readFileSync(SCORES, 'utf8')))) {
    for (const [measure, before] of Object.entries(recorded)) {
      const now = scores[area]?.[measure];
      if (measure === 'silentlyWrong' ? now <= before : now >= before) continue;
      console.error(`${area}: ${measure} went from ${before} to ${now}.`);
      process.exitCode = 1;
    }
  }
}
