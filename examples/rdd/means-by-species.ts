// The mean body mass of each species of penguin.
import { readFileSync } from 'node:fs';
import { SparkContext } from 'firesteel';
import { dataFile } from './data';

interface Penguin {
  Species: string;
  'Body Mass (g)': number | null;
}

const sc = new SparkContext('local[*]', 'means by species');
const penguins: Penguin[] = JSON.parse(readFileSync(dataFile('penguins.json'), 'utf8'));

const means = sc
  .parallelize(penguins)
  .filter((penguin) => penguin['Body Mass (g)'] !== null)
  .map((penguin) => [penguin.Species, penguin['Body Mass (g)']!])
  .aggregateByKey(
    { sum: 0, count: 0 },
    ({ sum, count }, grams) => ({ sum: sum + grams, count: count + 1 }),
    (a, b) => ({ sum: a.sum + b.sum, count: a.count + b.count }),
  )
  .mapValues(({ sum, count }) => sum / count)
  .sortByKey();

for await (const [species, grams] of means) console.log(`${species}: ${grams.toFixed(1)} g`);
await sc.stop();
