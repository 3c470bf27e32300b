/** URLs by the rules of `java.net.URI`. Node's `URL` would normalise them, and refuse relative ones. */
import { SparkError } from '@firesteel/base';
import { STRING, type Value } from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import { quoted } from '../binding/errors';
import { orNull } from '../binding/invoke';
import type { FunctionDefinition } from '../definition';
import { repairUtf8 } from '../strings/charsets';

const PARTS =
  /^(?:([a-z][a-z\d+.-]*):(?=[^#])|(?![^/?#]*:))(?:\/\/(?!$)([^/?#]*)|(?!\/\/))([^?#]*)(?:\?([^#]*))?(?:#([^#]*))?$/i;
const BAD_ESCAPE = /%(?![\da-f]{2})/i;
const FORBIDDEN = /[\p{Z}\p{Cc}"<>\\^`{|}]/u;
const SERVER = /^(?:([^@[\]]*)@)?([a-z\d.-]+|\[[\da-f:.]+(?:%\w+)?\])(?::\d*)?$/i;
const LABEL = /^[a-z\d]([a-z\d-]*[a-z\d])?$/i;

function isHost(host: string): boolean {
  if (host.startsWith('[')) return true;
  const labels = host.replace(/\.$/, '').split('.');
  if (labels.length === 4 && labels.every((label) => /^\d+$/.test(label) && Number(label) < 256))
    return true;
  const endsInName = labels.length === 1 || /^[a-z]/i.test(labels[labels.length - 1]);
  return endsInName && labels.every((label) => LABEL.test(label));
}

function invalidUrl(url: string): never {
  throw new SparkError(
    'INVALID_URL',
    `${quoted(url)} is not a valid URL. Use \`try_parse_url\` to get NULL instead.`,
  );
}

function partsOf(url: string): Map<string, string | undefined> {
  const match = FORBIDDEN.test(url) || BAD_ESCAPE.test(url) ? null : PARTS.exec(url);
  const [, protocol, authority, path, query, fragment] = match ?? invalidUrl(url);
  const parts = new Map<string, string | undefined>([
    ['PROTOCOL', protocol],
    ['REF', fragment],
  ]);
  const isOpaque = protocol && authority === undefined && !path.startsWith('/');
  if (isOpaque) return parts;

  const server = SERVER.exec(authority ?? '');
  if (/[[\]]/.test(server ? path : (authority ?? '') + path)) invalidUrl(url);
  if (server && isHost(server[2])) parts.set('USERINFO', server[1]).set('HOST', server[2]);
  return parts
    .set('AUTHORITY', authority || undefined)
    .set('PATH', path)
    .set('QUERY', query)
    .set('FILE', query === undefined ? path : `${path}?${query}`);
}

function parseUrl(url: string, part: string, key?: string): Value {
  if (key !== undefined && part !== 'QUERY') return null;
  const text = partsOf(url).get(part);
  if (key === undefined) return text ?? null;
  const pair = text?.split('&').find((each) => each.startsWith(`${key}=`));
  return pair?.slice(key.length + 1) ?? null;
}

function encodeForm(text: string): string {
  return encodeURIComponent(repairUtf8(text))
    .replace(/[!'()~]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
    .replaceAll('%20', '+');
}

function decodeForm(text: string): string {
  if (BAD_ESCAPE.test(text)) {
    const reason = `In ${quoted(text)}, a % is not followed by two hexadecimal digits.`;
    throw new SparkError(
      'CANNOT_DECODE_URL',
      `${reason} Use \`try_url_decode\` to get NULL instead.`,
    );
  }
  return text
    .replaceAll('+', ' ')
    .replace(/(%..)+/g, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

const TEXT = { name: 'str', type: STRING };
const URL_AND_PART = [
  { name: 'url', type: STRING, strict: true },
  { name: 'partToExtract', type: STRING, strict: true },
  { name: 'key', type: STRING, strict: true, optional: true },
];
const PARSING = { returns: STRING, run: parseUrl, returnsNull: true };

export const urlFunctions: readonly FunctionDefinition[] = [
  scalar({
    name: 'parse_url',
    parameters: URL_AND_PART,
    description:
      "A URL's PROTOCOL, AUTHORITY, USERINFO, HOST, PATH, QUERY, FILE (path and query) or REF, or " +
      'the value of one key of its QUERY. Escapes are kept.',
    examples: [
      { sql: "parse_url('https://example.com/find?q=flint&n=5', 'QUERY', 'n')", result: '5' },
    ],
    ...PARSING,
  }),
  scalar({
    name: 'try_parse_url',
    parameters: URL_AND_PART,
    description: 'As `parse_url`, but null for a URL that is not valid.',
    examples: [{ sql: "try_parse_url('not a URL', 'HOST')", result: 'NULL' }],
    ...orNull(PARSING),
  }),
  scalar({
    name: 'url_encode',
    parameters: [TEXT],
    description: 'The string as a web form sends it.',
    examples: [{ sql: "url_encode('flint & steel')", result: 'flint+%26+steel' }],
    returns: STRING,
    run: encodeForm,
    infallible: true,
  }),
  scalar({
    name: 'url_decode',
    parameters: [TEXT],
    description: 'Reverses `url_encode`.',
    examples: [{ sql: "url_decode('flint+%26+steel')", result: 'flint & steel' }],
    returns: STRING,
    run: decodeForm,
  }),
  scalar({
    name: 'try_url_decode',
    parameters: [TEXT],
    description: 'As `url_decode`, but null for a malformed escape.',
    examples: [{ sql: "try_url_decode('100%')", result: 'NULL' }],
    ...orNull({ returns: STRING, run: decodeForm }),
  }),
];
