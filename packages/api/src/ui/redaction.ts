/** What the page may show of settings, and of the texts that users and their errors write. */
import {
  declaredSettings,
  isSecretName,
  REDACTED,
  redactText,
  type Settings,
} from '@firesteel/base';
import { MASTER, withoutSecrets } from '@firesteel/rdd';

export type ShownSettings = readonly (readonly [key: string, value: string])[];

/** The fields of updates that can hold a user's text. */
const TEXT_FIELDS = new Set(['name', 'label', 'text', 'error', 'description', 'group', 'callSite']);

/** A shorter value would be found in every other word. */
const SHORTEST_SECRET = 4;
const LONGEST_TEXT = 4000;

/** A key that is not one of Firesteel's own may hold anything, so its value is not shown. */
export function shownSettings(settings: Settings): ShownSettings {
  const known = new Set(declaredSettings().map(({ key }) => key));
  return settings.entries().map(([key, value]) => {
    if (!known.has(key) || isSecretName(key)) return [key, REDACTED];
    return [key, redactText(key === MASTER.key ? withoutSecrets(value) : value)];
  });
}

/** The values that are to be hidden wherever they turn up, the longest first. */
export function secretsIn(settings: Settings): string[] {
  const parameters = settings.get(MASTER).matchAll(/;([^;=]+)=([^;]+)/g);
  return [...settings.entries(), ...Array.from(parameters, (match) => match.slice(1))]
    .filter(([key, value]) => isSecretName(key) && value.length >= SHORTEST_SECRET)
    .map(([, value]) => value)
    .sort((a, b) => b.length - a.length);
}

function redactAndShorten(text: string, secrets: readonly string[]): string {
  const cleared = secrets.reduce((rest, secret) => rest.replaceAll(secret, REDACTED), text);
  // A cut may hide what marks a secret, so a word that it goes through is dropped whole.
  const start = cleared.slice(0, LONGEST_TEXT);
  if (start === cleared) return redactText(start);
  return `${redactText(start.slice(0, start.lastIndexOf(' ') + 1))}…`;
}

/** A copy of plain data, whose texts are of a bounded length and have no secrets. */
export function redacted<T>(data: T, secrets: readonly string[] = []): T {
  if (Array.isArray(data)) return data.map((item) => redacted(item, secrets)) as T;
  if (typeof data !== 'object' || data === null) return data;
  const fields = Object.entries(data).map(([key, value]) => {
    const isText = typeof value === 'string' && TEXT_FIELDS.has(key);
    return [key, isText ? redactAndShorten(value, secrets) : redacted(value, secrets)];
  });
  return Object.fromEntries(fields);
}
