/** The paths of `get_json_object`, with Spark's rules for when results are wrapped in an array. */
import { copyJson, isJsonArray, JsonObject, type Json } from './tree';

const EVERY = Symbol('[*]');

/** A key, an index, or every element. */
type Step = string | number | typeof EVERY;

export type JsonPath = readonly Step[];

/** Undefined for a path that is not valid. Spark's `.*` matches nothing, so it counts as such. */
export function parseJsonPath(text: string): JsonPath | undefined {
  if (!text.startsWith('$')) return undefined;
  const steps = [...text.slice(1).matchAll(/\.([^.[]+)|\['([^'?]+)'\]|\[(\d+|\*)\]/gy)];
  if (1 + steps.reduce((length, [step]) => length + step.length, 0) < text.length) return undefined;
  const path = steps.map(([, dotted, bracketed, index]) => {
    return dotted ?? bracketed ?? (index === '*' ? EVERY : Number(index));
  });
  return path.includes('*') ? undefined : path;
}

/**
 * `raw` leaves a string unquoted and a lone match of `[*]` unwrapped. `flat` splices nested arrays
 * into the enclosing one.
 */
type Style = 'raw' | 'quoted' | 'flat';

export function evaluateJsonPath(json: Json, path: JsonPath): string | null {
  return matches(json, path, 'raw')[0] ?? null;
}

function matches(json: Json, path: JsonPath, style: Style): string[] {
  const [step, ...rest] = path;
  if (step === undefined) {
    if (style === 'flat' && isJsonArray(json))
      return json.flatMap((each) => matches(each, [], style));
    return [style === 'raw' && typeof json === 'string' ? json : copyJson(json)];
  }
  if (typeof step === 'string')
    return json instanceof JsonObject ? underKey(json, step, rest, style) : [];
  if (!isJsonArray(json)) return [];
  if (step === EVERY) return inEvery(json, rest, style);
  return step < json.length ? matches(json[step], rest, rest[0] === EVERY ? 'quoted' : style) : [];
}

function underKey(
  { keys, values }: JsonObject,
  key: string,
  rest: JsonPath,
  style: Style,
): string[] {
  for (let i = keys.indexOf(key); i >= 0; i = keys.indexOf(key, i + 1)) {
    const found = values[i] === null ? [] : matches(values[i], rest, style);
    if (found.length > 0) return found;
  }
  return [];
}

function inEvery(elements: readonly Json[], rest: JsonPath, style: Style): string[] {
  const isDouble = rest[0] === EVERY;
  const inner = isDouble || style === 'flat' ? 'flat' : 'quoted';
  const found = elements
    .map((element) => matches(element, isDouble ? rest.slice(1) : rest, inner))
    .filter((texts) => texts.length > 0);
  if (found.length === 0) return [];
  const joined = found.flat().join(',');
  return [found.length === 1 && !isDouble && style !== 'quoted' ? joined : `[${joined}]`];
}
