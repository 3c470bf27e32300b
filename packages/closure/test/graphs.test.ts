import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { here, send, sendRecords, there } from './support/two-sides';

const anything = fc.anything({
  key: fc.oneof(fc.string({ maxLength: 2 }), fc.constantFrom('__proto__', 'toString', '0')),
  stringUnit: 'binary',
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withTypedArray: true,
  withNullPrototype: true,
  withBoxedValues: true,
});

describe.each([
  ['in a task', async <T>(values: T[]) => send(values)],
  ['as records', async <T>(values: T[]) => sendRecords(values)],
])('values %s', (_name, copy) => {
  test('arrive equal', () =>
    fc.assert(
      fc.asyncProperty(fc.array(anything), async (values) => {
        expect(await copy(values)).toStrictEqual(values);
      }),
    ));

  test('keep awkward numbers and strings', async () => {
    const values = [
      -0,
      NaN,
      2 ** 30,
      -1,
      2n ** 63n,
      -(2n ** 63n),
      '',
      '\ud800',
      'é'.repeat(40_000),
      '€',
      '',
    ];
    expect(await copy(values)).toStrictEqual(values);
  });

  test('keep the rarer types', async () => {
    const error = Object.assign(new RangeError('far', { cause: 1 }), { code: 'FAR' });
    const values = [
      /a/giu,
      new URL('http://a/b?c'),
      Buffer.from('abc').subarray(1),
      error,
      Symbol.for('s'),
      Symbol.iterator,
    ];
    const copies = await copy(values);
    expect(copies).toStrictEqual(values);
    expect((copies[3] as Error).stack).toBe(error.stack);
    const [collator] = await copy([new Intl.Collator('en', { numeric: true })]);
    expect(collator.compare('a10', 'a9')).toBe(1);
  });

  test('keep cycles, and may be very deep', async () => {
    const ring: { next?: unknown; shape: number } = { shape: 1 };
    ring.next = new Map([[ring, ring]]);
    let list: unknown[] = [];
    for (let index = 0; index < 50_000; index++) list = [list];
    const [ringCopy, after, listCopy] = (await copy([ring, { next: 1, shape: 2 }, list])) as [
      typeof ring,
      unknown,
      unknown[],
    ];
    expect((ringCopy.next as Map<unknown, unknown>).get(ringCopy)).toBe(ringCopy);
    expect(after).toEqual({ next: 1, shape: 2 });
    let depth = 0;
    for (let inner = listCopy; inner.length > 0; inner = inner[0] as unknown[]) depth++;
    expect(depth).toBe(50_000);
  });

  test('keep their class, without running its setters', async () => {
    class Tally extends Map<string, number> {
      label = 'tally';
      total() {
        return [...this.values()].reduce((a, b) => a + b);
      }
    }
    class Guarded {
      set x(_value: number) {
        throw new Error('ran');
      }
    }
    const guarded = Object.defineProperty(new Guarded(), 'x', { value: 1, enumerable: true });
    const [tally, other] = (await copy([new Tally([['a', 2]]), guarded])) as [Tally, Guarded];
    expect([tally.total(), tally.label, other.x]).toEqual([2, 'tally', 1]);
  });
});

describe('records', () => {
  test('come back as instances of the original class', () => {
    class Point {
      constructor(readonly x: number) {}
    }
    const copies = sendRecords([new Point(1)]);
    expect(copies[0]).not.toBeInstanceOf(Point);
    expect(here.deserializeRecords(there.serializeRecords(copies))).toStrictEqual([new Point(1)]);
  });

  test('bring the variables of their class, unless newer ones have arrived', async () => {
    let rate = 1;
    class Price {
      get value() {
        return rate;
      }
    }
    expect(sendRecords([new Price()])[0].value).toBe(1);
    rate = 2;
    expect(sendRecords([new Price()])[0].value).toBe(2);
    const older = here.serializeRecords([new Price()]);
    rate = 3;
    await send(Price);
    expect(there.deserializeRecords<Price>(older)[0].value).toBe(3);
  });

  test('pass through a thread that their class cannot reach', () => {
    const unsendable = Promise.resolve();
    class Lookup {
      key = 1;
      get result() {
        return unsendable;
      }
    }
    const copies = sendRecords([new Lookup()]);
    expect(() => copies[0].result).toThrow(/Lookup\.result.*`unsendable` is a Promise/);
    expect(here.deserializeRecords(there.serializeRecords(copies))).toStrictEqual([new Lookup()]);
  });

  test('keep what an instance holds under a symbol', () => {
    const state = Symbol('state');
    class Box {
      [state] = 1;
      read() {
        return this[state];
      }
    }
    expect(sendRecords([new Box()])[0].read()).toBe(1);
  });

  test('name the part that cannot be a record', () => {
    expect(() => here.serializeRecords([['a', { run() {} }]])).toThrow(
      '`record[1].run` is a function',
    );
    expect(() => here.serializeRecords([Promise.resolve()])).toThrow('A record is a Promise');
  });

  test('that are cut short are an error', () => {
    const bytes = here.serializeRecords([1, 'text']);
    for (let length = 0; length < bytes.length; length++) {
      expect(() => here.deserializeRecords(bytes.subarray(0, length))).toThrow(RangeError);
    }
  });
});

describe('task graphs', () => {
  test('name portables, which are loaded when they are missing', async () => {
    const factory = (amount: number, next?: () => number) => Object.assign(() => amount, { next });
    const step = here.portable('test.step', factory);
    let chain = step(0);
    for (let index = 1; index <= 20_000; index++) chain = step(index, chain);
    there.setPortableLoader((name) => there.portable(name, factory));
    const copy = await there.deserialize(await here.serialize(chain));
    expect((copy as typeof chain).next!()).toBe(19_999);
  });

  test('keep a snapshot as it was first taken, and report its handles each time', async () => {
    class Shared {}
    const shared = new Shared();
    const settings = { limit: 1 };
    const kept = here.snapshot(() => [settings.limit, shared]);
    const seen: object[] = [];
    const intercept = (instance: object) =>
      instance === shared ? { handle: seen.push(instance) } : undefined;
    const first = here.serialize(kept, { intercept });
    settings.limit = 2;
    const second = await here.serialize(kept, { intercept });
    const copy = await there.deserialize(second, { reviveHandle: async (id) => `handle ${id}` });
    expect(await first).toEqual(second);
    expect([(copy as () => unknown)(), seen.length]).toEqual([[1, 'handle 1'], 2]);
  });

  test('keep an object that two snapshots share as one', async () => {
    const missing = {};
    const graph = [
      here.snapshot(() => missing),
      here.snapshot(() => 1),
      here.snapshot(() => missing),
    ];
    const [a, b, c] = (await there.deserialize(await here.serialize(graph))) as (() => unknown)[];
    expect([a() === c(), b()]).toEqual([true, 1]);
  });
});
