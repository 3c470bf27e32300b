import { Socket } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';
import lodash from 'lodash';
import stringWidth from 'string-width';
import { describe, expect, test } from 'vitest';
import * as library from './support/library';
import { here, send, there } from './support/two-sides';

describe('functions', () => {
  test('take copies of their outer variables, however those are mentioned', async () => {
    const a = 1;
    const list = [2];
    const copy = await send((b = a) => ({ a, [`k${list[0]}`]: b, list }));
    list.push(3);
    expect(copy()).toEqual({ a: 1, k2: 1, list: [2] });
  });

  test('travel in every form', async () => {
    const n = 2;
    const key = 'computed';
    const forms = await send({
      method: function named(x: number): number {
        return x === 0 ? n : named(x - 1);
      },
      async *generator() {
        yield n;
      },
      get getter() {
        return n;
      },
      [key]() {
        return this.getter;
      },
      'not a name'() {
        return n;
      },
    });
    const { value } = await forms.generator().next();
    expect([forms.method(3), value, forms.getter, forms[key](), forms['not a name']()]).toEqual([
      2, 2, 2, 2, 2,
    ]);
  });

  test('take only the used members of a namespace', async () => {
    expect((await send((n: number) => library.isEven(n)))(10)).toBe(true);
  });

  test('refer to packages and to Node, and do not copy them', async () => {
    const used = await send(() => [lodash, stringWidth, join, parseInt, Math.max, console.log]);
    expect(used()).toEqual([lodash, stringWidth, join, parseInt, Math.max, console.log]);
  });

  test('may be made by a package or by promisify', async () => {
    const square = lodash.memoize((n: number) => n * n);
    const compress = promisify(gzip);
    const addOne = lodash.add.bind(null, 1);
    const copy = await send((n: number) => compress(`${addOne(square(n))}`));
    expect(gunzipSync(await copy(3)).toString()).toBe('10');
  });

  test('take the entries of a WeakMap or WeakSet', async () => {
    const key = {};
    const labels = new WeakMap([[key, 'label']]);
    const seen = new WeakSet([key]);
    expect((await send(() => [labels.get(key), seen.has(key)]))()).toEqual(['label', true]);
  });

  test('share a variable that one of them assigns, and only with those that shared it', async () => {
    const counter = () => {
      let n = 0;
      return { read: () => ({ n }), add: () => n++ };
    };
    const [first, second] = await send([counter(), counter()]);
    first.add();
    first.add();
    second.add();
    expect([first.read(), second.read()]).toEqual([{ n: 2 }, { n: 1 }]);
  });

  test('warn once when they assign to an outer variable', async () => {
    const warnings: string[] = [];
    let total = 0;
    (await send((n: number) => (total += n), { warn: (text) => warnings.push(text) }))(5);
    expect(total).toBe(0);
    expect(warnings).toEqual([
      expect.stringMatching(/`total` at .*functions\.test\.ts:\d+.*accumulator/),
    ]);
  });

  test('warn when they add to a member, but not when they fill a cache', async () => {
    const warnings: string[] = [];
    const counts = [0];
    const cache = [0];
    await send((n: number) => (cache[n] = counts[n]++), { warn: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringContaining('`counts`')]);
  });

  test('throw with a stack that points at their own line', async () => {
    const line = (stack: string) => /functions\.test\.ts:\d+/.exec(stack)![0];
    const [fail, expected] = [() => new Error().stack!, new Error().stack!];
    const original = Error.prepareStackTrace;
    const copy = await send(fail);
    // A worker has no source maps.
    Error.prepareStackTrace = (_, frames) => frames.map((frame) => `    at ${frame}`).join('\n');
    const stack = copy();
    Error.prepareStackTrace = original;
    expect(line(here.restoreStack(stack))).toBe(line(expected));
  });
});

describe('classes', () => {
  test('keep parents, computed keys and statics, and do not run initializers again', async () => {
    let runs = 0;
    const secret = Symbol('secret');
    class Base {
      static child = () => Derived;
      describe() {
        return 'base';
      }
    }
    class Derived extends Base {
      static readonly origin = new Derived();
      static #next = ++runs;
      static {
        runs++;
      }
      static take() {
        return Derived.#next++;
      }
      override describe() {
        return `${super.describe()} derived`;
      }
      [secret]() {
        return 7;
      }
    }
    Derived.take();
    const copy = await send({ Derived, secret });
    expect(copy.Derived).not.toBe(Derived);
    expect(copy.Derived.child()).toBe(copy.Derived);
    expect(copy.Derived.origin.describe()).toBe('base derived');
    expect(Reflect.get(copy.Derived.origin, copy.secret)()).toBe(7);
    expect([copy.Derived.take(), runs]).toEqual([2, 2]);
  });

  test('are made once on the other side, with current variables, and return as themselves', async () => {
    let rate = 1;
    class Price {
      get value() {
        return rate;
      }
    }
    const first = await send(new Price());
    rate = 2;
    const second = await send(new Price());
    expect(second.constructor).toBe(first.constructor);
    expect(second.value).toBe(2);
    expect(await here.deserialize(await there.serialize(second))).toBeInstanceOf(Price);
  });

  test('may be old-style constructors', async () => {
    function Animal(this: { legs: number }) {
      this.legs = 4;
    }
    Animal.prototype.pairs = function () {
      return this.legs / 2;
    };
    function Dog(this: { legs: number }) {
      Animal.call(this);
    }
    Dog.prototype = Object.create(Animal.prototype);
    expect((await send(() => Reflect.construct(Dog, []).pairs()))()).toBe(2);
  });

  test('with #private fields travel through a registered serializer', async () => {
    class Money {
      #cents: number;
      constructor(cents: number) {
        this.#cents = cents;
      }
      get cents() {
        return this.#cents;
      }
    }
    const price = new Money(5);
    await expect(send(() => price)).rejects.toThrow(
      /`price` is an instance of Money.*registerSerializer/s,
    );
    here.registerSerializer(Money, {
      serialize: (money) => money.cents,
      deserialize: (cents) => new Money(cents),
    });
    const copy = await send(price);
    const [returned] = here.deserializeRecords<Money>(there.serializeRecords([copy]));
    expect([copy.cents, returned.cents, returned instanceof Money]).toEqual([5, 5, true]);
  });
});

describe('refusals', () => {
  test('name the variable, the path, the line and the way out', async () => {
    const config = { pools: new Map([['main', [new Socket()]]]) };
    const save = () => config;
    const error = await here
      .serialize(here.snapshot(() => save(), 'map'))
      .catch((thrown) => thrown);
    expect(error.condition).toBe('TASK_NOT_SERIALIZABLE');
    expect(error.message).toMatch(/`save -> config\.pools\.get\('main'\)\[0\]` is a Socket/);
    expect(error.message).toMatch(
      /Used at .*functions\.test\.ts:\d+:\d+\n {2}Needed by map at .*functions\.test\.ts:\d+:\d+\n.*mapPartitions/,
    );
  });

  class Scaler {
    factor = 2;
    scale(n: number) {
      return n * this.factor;
    }
    arrow() {
      return (n: number) => n * this.factor;
    }
  }
  const scaler = new Scaler();
  const timer = setTimeout(() => {});

  test.each([
    ['a bound function', scaler.scale.bind(scaler)],
    ['the method `scale` without the object', scaler.scale],
    ['uses the `this` of the code around it', scaler.arrow()],
    ['a Promise', { library }],
    ['a Timeout', () => timer],
    ['an iterator', [[1].values()]],
    ['an iterator', [(function* () {})()]],
    ['a Proxy', new Proxy({}, {})],
  ])('cover %s', async (what, value) => {
    await expect(send(value)).rejects.toThrow(what);
  });
});
