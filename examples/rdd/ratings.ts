// Each user's mean rating, and each film's share of high ratings. The data is invented.
import { SparkContext } from 'firesteel';

const HIGH = 4;
const sc = new SparkContext('local[*]', 'ratings');

const titles = sc.parallelize<[number, string]>([
  [1, 'The Long Shuffle'],
  [2, 'Lazy Until Dawn'],
  [3, 'Partition Zero'],
]);
const ratings = sc
  .parallelize([
    'ada 1 5',
    'ada 2 3',
    'ben 1 4',
    'ben 2 2',
    'ben 3 3',
    'cy 1 2',
    'cy 2 5',
    'di 1 4',
  ])
  .map((line) => line.split(' '))
  .map(([user, film, stars]) => ({ user, film: Number(film), stars: Number(stars) }))
  .cache();

const byUser = ratings
  .map(({ user, stars }) => [user, stars])
  .groupByKey()
  .mapValues((stars) => stars.reduce((a, b) => a + b) / stars.length);
for await (const [user, mean] of byUser.sortByKey()) console.log(`${user}: ${mean}`);

const countByFilm = (some: typeof ratings) =>
  some.map(({ film }) => [film, 1]).reduceByKey((a, b) => a + b);
const shares = countByFilm(ratings)
  .leftOuterJoin(countByFilm(ratings.filter(({ stars }) => stars >= HIGH)))
  .mapValues(([all, high]) => (high ?? 0) / all)
  .join(titles)
  .values()
  .sortByKey(false);
for await (const [share, title] of shares) console.log(`${title}: ${Math.round(share * 100)}%`);

await sc.stop();
