// One HTTP request for each record, a few at a time, against a server that this program starts.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { SparkContext } from 'firesteel';

const cities = new Map([
  ['/ANC', 'Anchorage'],
  ['/HNL', 'Honolulu'],
  ['/SEA', 'Seattle'],
]);
const server = createServer((request, response) => {
  const city = cities.get(request.url!);
  response.writeHead(city ? 200 : 404).end(city);
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const { port } = server.address() as AddressInfo;

const sc = new SparkContext('local[*]', 'HTTP look-ups');
const found = sc.parallelize(['SEA', 'XXX', 'ANC', 'HNL']).mapAsync(
  async (code) => {
    const response = await fetch(`http://127.0.0.1:${port}/${code}`);
    return `${code}: ${response.ok ? await response.text() : 'unknown'}`;
  },
  { concurrency: 4 },
);

console.log((await found.collect()).join('\n'));
await sc.stop();
server.close();
