/** The columns of some indexes, as the options choose them. */
import { SparkError } from '@firesteel/base';
import { field, mapType, STRING, type Field } from '@firesteel/columnar';
import type { Options } from '@firesteel/functions';
import picomatch from 'picomatch';
import type { OpenRequest } from '../connectors/connector';
import { listOption } from '../connectors/options';
import { pathOf, type Client } from './client';
import {
  fieldsOfMapping,
  keptSchema,
  mergeFields,
  type FieldChoice,
  type Mapping,
} from './mapping';

/** With `es.read.metadata`, this column holds each document's `_id` and `_index`. */
export const METADATA_COLUMN = '_metadata';

export async function mappingsOf(client: Client, index: string): Promise<Mapping[]> {
  const answer = await client.ask<Record<string, { mappings: Mapping }>>({
    method: 'GET',
    path: pathOf(index, '/_mapping'),
  });
  const mappings = Object.keys(answer)
    .sort()
    .map((name) => answer[name].mappings);
  if (mappings.length === 0) throw client.failure('NOT_FOUND', `no index matches ${index}`);
  return mappings;
}

function matches(pattern: string, path: string): boolean {
  return picomatch.isMatch(path, pattern, { dot: true });
}

function choiceOf(options: Options): FieldChoice {
  const [included, excluded = [], arrays = []] = ['include', 'exclude', 'as.array.include'].map(
    (name) => {
      return listOption(options, `es.read.field.${name}`);
    },
  );
  const isIncluded = (path: string) => (pattern: string) => {
    return (
      matches(pattern, path) || pattern.startsWith(`${path}.`) || matches(`${pattern}.*`, path)
    );
  };
  return {
    keeps: (path) =>
      (included?.some(isIncluded(path)) ?? true) &&
      !excluded.some((pattern) => matches(pattern, path)),
    arrayDepth(path) {
      const entry = arrays
        .map((each) => each.split(':'))
        .find(([pattern]) => matches(pattern, path));
      return entry ? Math.min(Number(entry[1]) || 1, 10) : 0;
    },
  };
}

export function fieldsOf(
  mappings: readonly Mapping[],
  options: Options,
  request: OpenRequest,
): Field[] {
  if (mappings.some(({ _source: source }) => source?.enabled === false)) {
    throw new SparkError(
      'UNSUPPORTED_FEATURE.INDEX_WITHOUT_SOURCE',
      'This index keeps no `_source`, so its documents cannot be read.',
    );
  }
  const choice = choiceOf(options);
  const ofIndex = (mapping: Mapping): Field[] => {
    const text = keptSchema(mapping);
    const kept = (text ? request.parseSchema(text) : []).filter(
      ({ name }) => choice.keeps(name) && choice.arrayDepth(name) === 0,
    );
    const isKept = (name: string): boolean =>
      kept.some((each) => each.name === name || each.name.startsWith(`${name}.`));
    return [...kept, ...fieldsOfMapping(mapping, choice).filter(({ name }) => !isKept(name))];
  };
  const fields =
    request.schema?.map(({ name, type }) => field(name, type)) ??
    mappings.map(ofIndex).reduce(mergeFields);
  const addsMetadata =
    options.boolean('es.read.metadata') && !fields.some(({ name }) => name === METADATA_COLUMN);
  return addsMetadata ? [...fields, field(METADATA_COLUMN, mapType(STRING, STRING))] : fields;
}
