import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import * as path from 'node:path';
import { crc32 } from '@node-rs/crc32';
import { median } from 'd3-array';
import { Decimal } from 'decimal.js';
import { registerSerializer, StatCounter, type SparkContext } from 'firesteel';
import lodash from 'lodash';
import { z } from 'zod';
import { failOn, FIELD, isEven, loadedByProgram, Shape } from './helpers.js';
import * as helpers from './helpers.js';
import legacy from './legacy.cjs';

type Check = (sc: SparkContext) => Promise<void>;

function maps<In, Out>(input: In[], fn: (record: In) => Out, expected: Out[]): Check {
  return async (sc) => assert.deepEqual(await sc.parallelize(input, 2).map(fn).collect(), expected);
}

function refuses(fn: (record: number) => unknown, message: RegExp): Check {
  return (sc) => assert.rejects(async () => sc.parallelize([1]).map(fn).collect(), message);
}

/** The text of each line of TypeScript that a stack points at. */
function sourceLines(stack: string): string[] {
  const frames = [...stack.matchAll(/at (?:.* \()?(.+\.ts):(\d+):\d+/g)];
  return frames.map(([, file, line]) => readFileSync(file, 'utf8').split('\n')[Number(line) - 1]);
}

class Square extends Shape {
  static readonly ONE = new Square(1);
  constructor(readonly side: number) {
    super();
  }
  override get area(): number {
    return this.side ** 2;
  }
}

class Account {
  #balance: number;
  constructor(balance: number) {
    this.#balance = balance;
  }
  get balance(): number {
    return this.#balance;
  }
}

class Scaler {
  factor = 2;
  scale(n: number): number {
    return n * this.factor;
  }
  arrow(): (n: number) => number {
    return (n) => n * this.factor;
  }
}

const offset = 10;
const names = new Map([[1, 'one']]);
const small = new Set([1]);
const weights = new Float64Array([0.5, 1.5]);
const ring = { label: 'ring', next: {} as { label?: string } };
ring.next = ring;
const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const tenth = new Decimal('0.1');
const schema = z.object({ id: z.number().refine((id) => id > 0) });
const scaler = new Scaler();
const settings = { database: { socket: helpers.socket } };

/** One check for each kind of function. Every environment runs them all. */
export const checks: Record<string, Check> = {
  'outer constants': maps([1, 2], (n) => n + offset, [11, 12]),
  'Maps and Sets': maps([1, 2], (n) => names.get(n) ?? small.has(n), ['one', false]),
  'regular expressions': maps(['a,"b,c"'], (line) => line.match(FIELD)!.length, [2]),
  'typed arrays': maps([0, 1], (index) => weights[index], [0.5, 1.5]),
  'cyclic data': maps([1], () => ring.next === ring && ring.next.label, ['ring']),
  'recursive helpers': maps([5], (n) => factorial(n), [120]),
  'helpers from another file': maps([3, 4], isEven, [false, true]),
  'values of a file that is not run again': maps([1], () => loadedByProgram, [loadedByProgram]),
  'used members of a namespace': maps([4], (n) => helpers.isEven(n), [true]),
  'used members of exports': maps([1], (n) => legacy.addBase(n), [11]),
  'instances and static members': maps(
    [2],
    (n) => `${new Square(n).describe()}, ${Square.ONE.describe()}`,
    ['4 cm, 1 cm'],
  ),
  'CommonJS packages': maps(['a b'], (text) => lodash.camelCase(text), ['aB']),
  'ES module packages': maps([[1, 9, 3]], (values) => median(values), [3]),
  'instances from packages': maps([3], (n) => tenth.times(n), [new Decimal('0.3')]),
  'objects that a package built': maps(
    [{ id: 1 }, { id: 0 }],
    (row) => schema.safeParse(row).success,
    [true, false],
  ),
  'native add-ons': maps(['abc'], (text) => crc32(text), [0x352441c2]),
  'node: modules': maps(
    ['a'],
    (text) => path.basename(`/${createHash('md5').update(text).digest('hex')}`).slice(0, 6),
    ['0cc175'],
  ),
  'require inside a function': maps(['a b'], legacy.lateRequire, ['a-b']),
  'built-ins passed bare': maps(['10', '10', '10'], parseInt, [10, 10, 10]),
  'exports of Firesteel': maps([1], () => new StatCounter() instanceof StatCounter, [true]),
  'a socket': refuses(
    () => settings.database,
    /\.database\.socket` is a Socket.*kinds\.ts:\d+.*mapPartitions/s,
  ),
  'a bound function': refuses(
    scaler.scale.bind(scaler),
    /bound function.*kinds\.ts:\d+.*arrow function/s,
  ),
  this: refuses(scaler.arrow(), /`this`.*kinds\.ts:\d+.*local variable/s),

  async 'import() inside a function'(sc) {
    const sums = sc
      .parallelize([[1, 2]])
      .mapAsync(async (pair) => (await import('d3-array')).sum(pair));
    assert.deepEqual(await sums.collect(), [3]);
  },

  async generators(sc) {
    const repeated = sc.parallelize([1, 2], 1).flatMap(function* (n) {
      for (let count = 0; count < n; count++) yield n + offset;
    });
    assert.deepEqual(await repeated.collect(), [11, 12, 12]);
  },

  async 'records that are instances'(sc) {
    const squares = sc
      .parallelize([1, 2], 2)
      .map((n) => new Square(n))
      .repartition(3);
    assert.equal(await squares.filter((square) => square instanceof Shape).count(), 2);
    assert.deepEqual(await squares.sortBy((square) => square.area).collect(), [
      Square.ONE,
      new Square(2),
    ]);
  },

  async '#private fields and serializers'(sc) {
    const opening = new Account(5);
    await refuses((n) => opening.balance + n, /#private fields.*registerSerializer/s)(sc);
    registerSerializer(Account, {
      serialize: (account) => account.balance,
      deserialize: (n) => new Account(n),
    });
    const [account] = await sc
      .parallelize([1])
      .map((n) => new Account(opening.balance + n))
      .repartition(2)
      .collect();
    assert.deepEqual([account instanceof Account, account.balance], [true, 6]);
  },

  async 'an RDD or the context in a task'(sc) {
    const other = sc.parallelize([1]);
    await refuses(() => other.count(), /is an RDD.*kinds\.ts:\d+/s)(sc);
    await refuses(() => sc.parallelize([1]), /SparkContext.*kinds\.ts:\d+/s)(sc);
  },

  async 'values taken at the first action'(sc) {
    let limit = 0;
    const kept = sc.parallelize([1, 2, 3]).filter((n) => n > limit);
    limit = 1;
    const first = kept.count();
    limit = 2;
    assert.deepEqual([await first, await kept.count()], [2, 2]);
  },

  async 'the stack of a throw'(sc) {
    const failing = sc.parallelize([1, 2]).map((n) => {
      const result: number = failOn(n);
      return result;
    });
    const error = await failing.collect().catch((thrown) => thrown);
    assert.match(error.message, /two is too many/);
    const lines = sourceLines(error.stack);
    assert.match(lines[0], /throw new RangeError/, error.stack);
    assert.match(lines[1], /const result/, error.stack);
  },
};
