/** The query that goes to Elasticsearch: the user's own, and the filters that mean the same there. */
import { isIntegral, type Field, type Value } from '@firesteel/columnar';
import { invalidOption, JsonObject, JsonParser, printJson } from '@firesteel/functions';
import type { Filter } from '../connectors/connector';
import { memberOf } from './documents';
import { propertyAt, type Mapping, type Property } from './mapping';

export const MATCH_ALL = '{"match_all":{}}';
const RANGES = new Map([
  ['<', 'lt'],
  ['<=', 'lte'],
  ['>', 'gt'],
  ['>=', 'gte'],
]);
const INTEGER_BITS = new Map([
  ['byte', 8],
  ['short', 16],
  ['integer', 32],
  ['long', 64],
]);
/** Elasticsearch's default limit is 65,536. */
const MAX_TERMS = 10_000;

/** `es.query` is `?q=` and Lucene's syntax, or the query language's JSON. */
export function userQuery(text: string | undefined): string {
  if (text === undefined) return MATCH_ALL;
  const parameters = new URLSearchParams(text.trim());
  if (text.trim().startsWith('?') && [...parameters.keys()].join() === 'q') {
    return JSON.stringify({ query_string: { query: parameters.get('q') } });
  }
  const parser = new JsonParser(text);
  const json = parser.next();
  if (!(json instanceof JsonObject) || json.keys.length !== 1 || parser.next() !== undefined) {
    throw invalidOption(
      'es.query',
      text,
      '?q= and a search, or JSON such as {"query": {"term": {"a": 1}}}',
    );
  }
  return printJson(memberOf(json, 'query') ?? json);
}

/** Whether the field's index finds every document whose `_source` has this value. */
function finds(
  { type = '', index, ignore_above: longest = 256 }: Property,
  field: Field,
  value: Value,
): boolean {
  if (index === false) return false;
  if (isIntegral(field.type)) {
    const bits = INTEGER_BITS.get(type);
    return (
      bits !== undefined && BigInt.asIntN(bits, BigInt(value as number)) === BigInt(value as number)
    );
  }
  if (field.type.kind === 'boolean') return type === 'boolean';
  return (
    field.type.kind === 'string' &&
    type === 'keyword' &&
    (value as string).length <= longest &&
    (value as string).isWellFormed()
  );
}

function clauseOf(
  { operator, values }: Filter,
  field: Field,
  mappings: readonly Mapping[],
): string[] {
  const range = isIntegral(field.type) ? RANGES.get(operator) : undefined;
  if ((operator !== 'in' && !range) || values.length > MAX_TERMS) return [];
  const isSafe = mappings.every((mapping) => {
    const property = propertyAt(mapping, field.name);
    return property && values.every((value) => finds(property, field, value));
  });
  if (!isSafe) return [];
  const name = JSON.stringify(field.name);
  const texts = values.map((value) =>
    typeof value === 'string' ? JSON.stringify(value) : String(value),
  );
  return [
    range
      ? `{"range":{${name}:{"${range}":${texts[0]}}}}`
      : `{"terms":{${name}:[${texts.join()}]}}`,
  ];
}

export function filteredQuery(
  query: string,
  filters: readonly Filter[],
  fields: readonly Field[],
  mappings: readonly Mapping[],
): string {
  const clauses = filters.flatMap((filter) => clauseOf(filter, fields[filter.column], mappings));
  return `{"bool":{"filter":[${[query, ...clauses].join()}]}}`;
}
