function listJson(elements: Iterable<unknown>): string {
  return `[${Array.from(elements, toJson).join(',')}]`;
}

function fieldsJson(entries: Iterable<[unknown, unknown]>): string {
  const fields = [...entries].filter(([, value]) => value !== undefined);
  return `{${fields.map(([name, value]) => `${JSON.stringify(name)}:${toJson(value)}`).join(',')}}`;
}

function objectJson(value: object): string {
  if (value instanceof Map && [...value.keys()].every((key) => typeof key === 'string')) {
    return fieldsJson(value);
  }
  if (Symbol.iterator in value) return listJson(value as Iterable<unknown>);
  if ('toJSON' in value && typeof value.toJSON === 'function') return toJson(value.toJSON());
  return value instanceof RegExp ? toJson(String(value)) : fieldsJson(Object.entries(value));
}

/** As `JSON.stringify`, but it loses no bigints, maps, sets, NaNs or infinities. */
function toJson(value: unknown): string {
  if (typeof value === 'object' && value !== null) return objectJson(value);
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : `"${value}"`;
  return JSON.stringify(value) ?? 'null';
}

/** A record as a line of text: a string as it is, and anything else as JSON. */
export function recordText(record: unknown): string {
  return typeof record === 'string' ? record : toJson(record);
}
