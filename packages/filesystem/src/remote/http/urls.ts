/**
 * A URL's password or query may be a secret, and paths show in errors, plans and results. So the
 * path has a stand-in, as in `https://hidden-1@host/data.csv`, and only this file knows the rest.
 */
import { SparkError } from '@firesteel/base';

const STAND_IN = /^hidden-\d+$/;

const pathsByUrl = new Map<string, string>();
const urlsByPath = new Map<string, string>();

export function pathOfUrl(text: string): string {
  if (!URL.canParse(text)) {
    throw new SparkError(
      'INVALID_PATH',
      'A path starts with http:// or https://, but is not a valid URL.',
    );
  }
  const url = Object.assign(new URL(text), { hash: '' });
  const { href, username, password, search } = url;
  if (!password && !search && (!username || STAND_IN.test(username))) return href;
  if (!pathsByUrl.has(href)) {
    Object.assign(url, { username: `hidden-${pathsByUrl.size + 1}`, password: '', search: '' });
    pathsByUrl.set(href, url.href);
    urlsByPath.set(url.href, href);
  }
  return pathsByUrl.get(href)!;
}

export function urlOfPath(path: string): URL {
  const url = new URL(urlsByPath.get(path) ?? path);
  if (urlsByPath.has(path) || !STAND_IN.test(url.username)) return url;
  throw new SparkError(
    'INVALID_PATH',
    `${path} stands for a URL whose password or query was not kept. Give the whole URL again.`,
  );
}
