// Saves the airports north of the Arctic Circle as text, in the folder given or a temporary one.
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SparkContext } from 'firesteel';
import { dataFile, SEPARATOR } from './data';

const ARCTIC_CIRCLE = 66.56;
const output = process.argv[2] ?? join(mkdtempSync(join(tmpdir(), 'airports-')), 'arctic');
const sc = new SparkContext('local[*]', 'airports');

await sc
  .textFile(dataFile('airports.csv'))
  .map((line) => line.split(SEPARATOR))
  .filter(([, , , , , latitude]) => Number(latitude) > ARCTIC_CIRCLE)
  .map(([code, name]) => `${code},${name}`)
  .saveAsTextFile(output);

console.log(`${await sc.textFile(output).count()} airports saved in ${output}`);
await sc.stop();
