/** The kernel behind `IN` with a list of constants. */
import {
  equalUtf8,
  identityKey,
  layoutOf,
  Utf8,
  type DataType,
  type Value,
} from '@firesteel/columnar';
import type { Kernel } from '../definition';

/** Up to this many values, comparing with each beats hashing. */
const SHORT_LIST = 8;

/** Whether the one argument is among `values`, none of which is null. */
export function bindMembership(type: DataType, values: readonly Value[]): Kernel {
  const layout = layoutOf(type);
  if (layout === 'string') {
    const spans = [...new Set(values as string[])].map(Utf8.from);
    return { run: amongSpans(spans), takesUtf8: true, infallible: true };
  }
  const isInteger = layout === 'int' || layout === 'exact';
  if (isInteger && values.length > 0 && values.length <= SHORT_LIST) {
    return { run: amongFew(values), infallible: true };
  }
  const keys = new Set(values.map(identityKey));
  return { run: (value: Value) => keys.has(identityKey(value)), infallible: true };
}

function amongFew(values: readonly Value[]): (value: Value) => boolean {
  const [a, b = a, c = a, d = a, e = a, f = a, g = a, h = a] = values;
  if (values.length <= 4) return (x) => x === a || x === b || x === c || x === d;
  return (x) =>
    x === a || x === b || x === c || x === d || x === e || x === f || x === g || x === h;
}

function amongSpans(spans: readonly Utf8[]): (text: Utf8) => boolean {
  if (spans.length <= SHORT_LIST) return (text) => includesSpan(spans, text);
  const mask = 2 ** Math.ceil(Math.log2(spans.length * 2)) - 1;
  const buckets = Array.from({ length: mask + 1 }, (): Utf8[] => []);
  for (const span of spans) buckets[hashSpan(span) & mask].push(span);
  return (text) => includesSpan(buckets[hashSpan(text) & mask], text);
}

function includesSpan(spans: readonly Utf8[], text: Utf8): boolean {
  for (let i = 0; i < spans.length; i++) {
    if (equalUtf8(spans[i], text)) return true;
  }
  return false;
}

/** FNV-1a, with the high bits folded into the low ones that pick a bucket. */
function hashSpan({ bytes, start, end }: Utf8): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return hash ^ (hash >>> 16);
}
