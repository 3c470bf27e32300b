// Makes job-page.png. After a build, run `npx tsx docs/images/job-page.ts`.
import { SparkSession } from 'firesteel';
import { launchChromium } from '../../packages/api/test/ui/chromium';

const data = new URL('../data/', import.meta.resolve('vega-datasets'));
const spark = SparkSession.builder
  .master('local[4]')
  .appName('flights')
  .config({ 'spark.ui.enabled': true, 'spark.ui.port': 0 })
  .getOrCreate();
const sc = spark.sparkContext;

spark.read.parquet(`${data}flights-3m.parquet`).createOrReplaceTempView('flights');
spark.read.csv(`${data}airports.csv`, { header: true }).createOrReplaceTempView('airports');

const QUERIES = {
  'Busiest airports': 'SELECT origin, count(*) FROM flights GROUP BY 1 ORDER BY 2 DESC LIMIT 5',
  'Delays by hour': 'SELECT hour(date), avg(delay) FROM flights GROUP BY 1',
  'Delays by state': `
    SELECT state, avg(delay) AS delay FROM flights JOIN airports ON origin = iata
    WHERE distance > 500 GROUP BY state ORDER BY delay DESC LIMIT 5`,
};

for (const [description, query] of Object.entries(QUERIES)) {
  sc.setJobDescription(description);
  await spark.sql(query).collect();
}

const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1360, height: 600 } });
  await page.goto(sc.uiWebUrl!);
  const { y, height } = (await page.locator('#lineage').boundingBox())!;
  await page.setViewportSize({ width: 1360, height: Math.ceil(y + height) + 30 });
  await page.screenshot({ path: 'docs/images/job-page.png' });
} finally {
  await browser.close();
  await spark.stop();
}
