/** Copies of files whose server gives no ranges. Each thread fetches its own, and keeps it a while. */
import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { ReadableFile } from '../../file-system';
import { Fault } from '../faults';
import { RangedFile } from '../ranged-file';
import { Spool } from '../spool';

/** A job opens a file many times, with pauses between. */
const KEPT_MS = 30_000;
/** Each holds a file descriptor. */
const MOST_KEPT = 64;

const kept = new Map<string, Download>();

export class Download {
  private users = 0;
  private readonly expiry: NodeJS.Timeout;

  constructor(
    private readonly url: string,
    readonly spool: Spool,
    readonly digest: string,
    /** What the server said that would change with the content, if it said anything such. */
    readonly validator: string | undefined,
  ) {
    kept.get(url)?.forget();
    if (kept.size >= MOST_KEPT) kept.values().next().value!.forget();
    kept.set(url, this);
    this.expiry = setTimeout(() => this.forget(), KEPT_MS).unref();
  }

  open(): ReadableFile {
    this.users++;
    const file = new RangedFile(this.spool.size, (offset, target) =>
      this.spool.read(offset, target),
    );
    let isOpen = true;
    file.close = async () => {
      if (isOpen) this.users--;
      isOpen = false;
      this.expiry.refresh();
    };
    return file;
  }

  private forget(): void {
    if (kept.get(this.url) === this) kept.delete(this.url);
    if (this.users > 0) return;
    clearTimeout(this.expiry);
    void this.spool.close();
  }
}

export function keptDownload(url: URL): Download | undefined {
  return kept.get(url.href);
}

/** A time of change is to the second, so it tells nothing while that second lasts. */
function validatorOf({ headers }: IncomingMessage): string | undefined {
  const age = Date.parse(headers.date ?? '') - Date.parse(headers['last-modified'] ?? '');
  if (headers.etag) return headers.etag;
  return age > 2000 ? `${headers['last-modified']} ${headers['content-length']}` : undefined;
}

/** Whether the body is compressed in a way that the file's name does not tell. */
export function isEncoded({ headers }: IncomingMessage, url: URL): boolean {
  const encoding = headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding === 'identity' || (encoding === 'gzip' && /\.gz(ip)?$/i.test(url.pathname)))
    return false;
  if (encoding === 'gzip') return true;
  throw new Fault(
    'refused',
    `The server sends it in the encoding ${encoding}, which is not supported.`,
  );
}

export async function download(url: URL, response: IncomingMessage): Promise<Download> {
  const [known, validator] = [keptDownload(url), validatorOf(response)];
  if (known && validator !== undefined && known.validator === validator) {
    response.destroy();
    return known;
  }
  const [spool, hash] = [await Spool.create(), createHash('sha256')];
  try {
    const body = isEncoded(response, url) ? pipeline(response, createGunzip(), () => {}) : response;
    for await (const chunk of body) {
      hash.update(chunk);
      await spool.append(chunk);
    }
  } catch (error) {
    await spool.close();
    throw error;
  }
  return new Download(url.href, spool, hash.digest('hex'), validator);
}
