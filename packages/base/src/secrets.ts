/** Keeping passwords, keys and tokens out of what is shown or stored. */

/** What stands in a secret's place, as in Spark. */
export const REDACTED = '*********(redacted)';

const SECRET_WORD = String.raw`(?:secret|passw(?:or)?d|passphrase|\bpwd\b|\.pass\b|token|credential|authorization|(?:access|api|private)[._-]?key)`;
const SECRET_NAME = new RegExp(SECRET_WORD, 'i');

/** In each pattern, the first group leads up to a secret, and the second is the secret. */
const IN_URL = [
  /(:\/\/[^\s:/@'"]*:)([^\s/]+)(?=@)/g,
  new RegExp(
    String.raw`([?&;](?:[\w.-]*(?:${SECRET_WORD}|signature)[\w.-]*|sig|key)=)([^&'\r\n]+)`,
    'gi',
  ),
];
/** A signed URL may call its secret anything. */
const WEB_QUERY = /(\bhttps?:\/\/[^\s'"`?]*\?)([^\s'"`]+)/gi;
const AFTER_NAME = String.raw`[(,]\s*['"\x60]?[\w.-]*${SECRET_WORD}[\w.-]*['"\x60]?\s*(?:=\s*)?`;
const IN_SQL = [
  // Even a malformed URL.
  /(\burl['"]?\s*(?:=\s*)?['"][a-z:]*\/*)([^'"]+)(?=@)/gi,
  new RegExp(String.raw`(${AFTER_NAME}')((?:[^'\\]|\\.|'')+)`, 'gi'),
  new RegExp(String.raw`(${AFTER_NAME}")((?:[^"\\]|\\.|"")+)`, 'gi'),
  new RegExp(String.raw`(^\s*SET\s[^=]*${SECRET_WORD}[^=]*=)(.+)`, 'gis'),
];
const QUOTED = String.raw`'(?:[^'\\]|\\.|'')*'?|"(?:[^"\\]|\\.)*"?`;
/** In messages and plans. A column's name is followed by its id there. */
const IN_PROSE = [
  /(\b(?:Bearer|Basic) )([\w.~+/=-]{8,})/g,
  /(\bjdbc:(?:[a-z]+:)+)([^\s/:]+\/\S+)(?=@)/gi,
  /(\baes_(?:en|de)crypt\()(.+)/gis,
  new RegExp(String.raw`(${SECRET_WORD}[\w.-]*#\d+ \S+ )(${QUOTED}|[(\[][^)\]]*[)\]]?)`, 'gi'),
  new RegExp(String.raw`(${SECRET_WORD}[\w.-]*['"]? *(?:=>|[=:]) *)(${QUOTED}|[^\s,;]+)`, 'gi'),
];
const MAY_HOLD_SECRETS = /\b(OPTIONS|TBLPROPERTIES)\b|^\s*(SET|CREATE)\b/i;

/** Whether an option or a setting of this name holds a secret. */
export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** An option's or a setting's value, without its secret or those in its URLs. */
export function redactValue(name: string, value: string): string {
  if (isSecretName(name)) return REDACTED;
  return value.includes(':') ? hide(value, IN_URL, () => REDACTED) : value;
}

/** Any text, without what looks like a secret. It would rather hide too much. */
export function redactText(text: string): string {
  return hide(text, [...IN_PROSE, ...IN_URL, WEB_QUERY], () => REDACTED);
}

/** SQL text with stars over its secrets. Every other character keeps its place. */
export function maskSecrets(sql: string): string {
  const stars = (secret: string): string => secret.replace(/[^\r\n]/g, '*');
  return hide(sql, [...IN_URL, WEB_QUERY, ...(MAY_HOLD_SECRETS.test(sql) ? IN_SQL : [])], stars);
}

function hide(text: string, patterns: RegExp[], cover: (secret: string) => string): string {
  return patterns.reduce(
    (hidden, pattern) => hidden.replace(pattern, (_, lead, secret) => lead + cover(secret)),
    text,
  );
}
