// The most common words in the titles of 3,201 films, leaving out stop words.
import { SparkContext } from 'firesteel';
import { dataFile } from './data';

const stopWords = new Set(['a', 'and', 'for', 'in', 'of', 'on', 'the', 'to', 'with']);
const sc = new SparkContext('local[*]', 'word count');

const top = await sc
  .wholeTextFiles(dataFile('movies.json'))
  .flatMap(([, text]) => JSON.parse(text) as { Title: unknown }[])
  .flatMap(
    ({ Title }) =>
      String(Title)
        .toLowerCase()
        .match(/[a-z']{3,}/g) ?? [],
  )
  .filter((word) => !stopWords.has(word))
  .map((word) => [word, 1])
  .reduceByKey((a, b) => a + b)
  .takeOrdered(3, ([word, count]) => [-count, word]);

for (const [word, count] of top) console.log(`${word}: ${count}`);
await sc.stop();
