import { Socket } from 'node:net';
import { runInThisContext } from 'node:vm';
import { expect, test } from 'vitest';
import { send } from './support/two-sides';

test("a notebook's function takes only the variables that it names from earlier cells", async () => {
  // As in tslab: one Proxy for all cells, with no `__esModule`.
  const variables = new Proxy({}, {});
  const runCell = (code: string) => runInThisContext(`(function (exports) { ${code} })`)(variables);
  Object.assign(variables, { session: new Socket() });
  runCell('exports.limit = 2; exports.Box = class { constructor(n) { this.n = n; } };');
  runCell('exports.wrap = (n) => new exports.Box(n + exports.limit);');
  runCell('exports.read = (box) => ({ box, get() { return this.box.n; } }).get();');

  const sent = await send(runCell('return (n) => exports.read(exports.wrap(n));'));
  expect(sent(40)).toBe(42);
  await expect(send(runCell('return () => exports.session;'))).rejects.toThrow(
    '`exports.session` is a Socket',
  );
});

test('functions from different lines of a shell share the variable that one assigns', async () => {
  runInThisContext('let tally = 0;');
  const add = runInThisContext('() => tally++');
  const read = runInThisContext('() => tally');
  const sent = await send({ read, add });
  sent.add();
  expect([sent.read(), read()]).toEqual([1, 0]);
});
