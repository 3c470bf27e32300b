import { SparkContext } from 'firesteel';
import { checks } from './kinds.js';

async function main(): Promise<void> {
  const sc = new SparkContext('local[2]', 'kinds');
  const outcomes: Record<string, string> = {};
  for (const [name, check] of Object.entries(checks)) {
    outcomes[name] = await check(sc).then(
      () => 'passed',
      (error) => error.stack,
    );
  }
  console.log(JSON.stringify(outcomes));
  await sc.stop();
}

void main();
