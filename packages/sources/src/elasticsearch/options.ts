/** The options of Elasticsearch's connector for Spark. Each is a setting too, also with `spark.` before it. */
import { unescape } from 'node:querystring';
import { defineSetting, SparkError, type Settings } from '@firesteel/base';
import { invalidOption, Options } from '@firesteel/functions';
import { listOption, missingOption, overSettings, wholeOption } from '../connectors/options';

// prettier-ignore
const OPTIONS = [
  'es.nodes', 'es.port', 'es.net.ssl', 'es.net.ssl.cert.allow.self.signed', 'es.http.timeout',
  'es.net.http.auth.user', 'es.net.http.auth.pass', 'es.net.http.header.Authorization',
  'es.resource', 'es.resource.read', 'es.resource.write',
  'es.query', 'es.scroll.size', 'es.scroll.keepalive', 'es.input.max.docs.per.partition', 'es.read.metadata',
  'es.read.field.include', 'es.read.field.exclude', 'es.read.field.as.array.include',
  'es.mapping.id', 'es.write.operation', 'es.index.auto.create', 'es.spark.dataframe.write.null',
  'es.batch.size.entries', 'es.batch.size.bytes', 'es.batch.write.refresh', 'es.batch.write.retry.count',
  // Only the nodes that are named are ever used, which is what these ask for or allow.
  'es.nodes.wan.only', 'es.nodes.discovery',
];

defineSetting({
  key: 'spark.es.*',
  description: 'The default for the Elasticsearch option of this name, less `spark.`.',
  parse: String,
});

/** All that a task needs to connect. Plain data. */
export interface Server {
  /** URLs, with no credentials in them. */
  readonly nodes: readonly string[];
  readonly user?: string;
  readonly password?: string;
  readonly authorization?: string;
  readonly trustsAnyone: boolean;
  readonly timeoutMs: number;
}

const UNITS = new Map([
  ['ms', 1],
  ['s', 1000],
  ['m', 60_000],
  ['h', 3_600_000],
]);

export function durationOption(options: Options, name: string, usual: string): number {
  const text = options.text(name) ?? usual;
  const [, count, unit = 'ms'] = /^([1-9]\d{0,8})(ms|s|m|h)?$/.exec(text.trim()) ?? [];
  if (!count) throw invalidOption(name, text, 'a time such as 30s or 5m');
  return Number(count) * UNITS.get(unit)!;
}

function nodeUrls(options: Options): URL[] {
  const scheme = options.boolean('es.net.ssl') ? 'https' : 'http';
  const port = wholeOption(options, 'es.port');
  const nodes = listOption(options, 'es.nodes') ?? ['localhost'];
  const texts = nodes.map((node) => (node.includes('://') ? node : `${scheme}://${node}`));
  if (texts.length === 0 || !texts.every((text) => /^https?:/i.test(text) && URL.canParse(text))) {
    const reason = 'The option `es.nodes` must list hosts or URLs, such as localhost:9200.';
    throw new SparkError('INVALID_OPTIONS.INVALID_VALUE', reason);
  }
  return texts.map((text) => {
    const url = new URL(text);
    if (!/:\d+(\/|$)/.test(text)) url.port = String(port ?? 9200);
    return url;
  });
}

function serverOf(options: Options): Server {
  const urls = nodeUrls(options);
  const [user, password] = [urls[0].username, urls[0].password].map((text) => unescape(text));
  return {
    nodes: urls.map(({ origin, pathname }) => origin + pathname.replace(/\/$/, '')),
    user: options.text('es.net.http.auth.user') ?? (user || undefined),
    password: options.text('es.net.http.auth.pass') ?? password,
    authorization: options.text('es.net.http.header.Authorization'),
    trustsAnyone: options.boolean('es.net.ssl.cert.allow.self.signed') ?? false,
    timeoutMs: durationOption(options, 'es.http.timeout', '1m'),
  };
}

/** The options, the server, and the index or the pattern. As in the connector, `es.` may be left out. */
export function elasticOptions(
  given: ReadonlyMap<string, string>,
  settings: Settings,
  use: 'read' | 'write',
): [Options, Server, index: string] {
  const values = new Map(
    Array.from(given, ([name, value]) => {
      const bare = name.replace(/^spark\./, '');
      return [
        OPTIONS.some((option) => option.toLowerCase() === `es.${bare}`) ? `es.${bare}` : bare,
        value,
      ];
    }),
  );
  const known = [...OPTIONS, 'path', 'pushdown'];
  const options = new Options(
    overSettings(values, settings, OPTIONS, 'spark.'),
    known,
    'Elasticsearch',
  );
  const resource = options
    .text('path', `es.resource.${use}`, 'es.resource')
    ?.replace(/\/_doc$/, '');
  if (!resource) throw missingOption('Elasticsearch', '`es.resource`, or an index as its path');
  if (/[/{]|^\.{1,2}$/.test(resource) || (use === 'write' && /[*,]|^_/.test(resource))) {
    throw invalidOption(
      'es.resource',
      resource,
      use === 'read' ? 'indexes or patterns' : "one index's name",
    );
  }
  return [options, serverOf(options), resource];
}
