/** `http://` and `https://`, for reading: by ranges, or else from a copy of the whole. */
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { unsupported } from '@firesteel/base';
import type { FileStatus, FileSystem, ReadableFile } from '../../file-system';
import { changed, Fault, kindOfStatus, persistently, unlessMissing } from '../faults';
import { RangedFile } from '../ranged-file';
import { get, readBody } from '../requests';
import type { Patience } from '../settings';
import { download, isEncoded, keptDownload } from './downloads';
import { urlOfPath } from './urls';

/** A file's `version`. */
interface Source {
  readonly url: string;
  readonly size: number;
  /** Of the content, if the server gives no ranges. */
  readonly digest?: string;
  readonly etag?: string;
  readonly modified?: string;
}

function rangeOf({
  statusCode,
  headers,
}: IncomingMessage): { start: number; size: number } | undefined {
  const match =
    statusCode === 206 ? /^bytes (\d+)-\d+\/(\d+)$/.exec(headers['content-range'] ?? '') : null;
  return match ? { start: Number(match[1]), size: Number(match[2]) } : undefined;
}

function refusal(response: IncomingMessage): Fault {
  const { statusCode = 0, statusMessage } = response;
  response.destroy();
  const advice = [401, 403].includes(statusCode)
    ? ' Check the password or the signature in the URL.'
    : '';
  return new Fault(
    kindOfStatus(statusCode),
    `The server answers ${statusCode} ${statusMessage}.${advice}`,
  );
}

function readOnly(path: string): never {
  throw unsupported('FILE_SYSTEM', `Cannot write ${path}: http and https are only for reading.`);
}

export class HttpFileSystem implements FileSystem {
  readonly put = readOnly;
  readonly makeFolder = readOnly;
  readonly remove = readOnly;
  readonly discard = readOnly;
  readonly removeFiles = ([path]: readonly string[]): never => readOnly(path);
  readonly draft = (_: unknown, destination: string): never => readOnly(destination);
  readonly publish = this.draft;

  constructor(private readonly patience: Patience) {}

  async status(path: string): Promise<FileStatus | undefined> {
    const url = urlOfPath(path);
    const source = await this.reading(path, () => this.probe(url).catch(unlessMissing));
    if (!source) return undefined;
    const modified = Date.parse(source.modified ?? '') || 0;
    return {
      path,
      isDirectory: false,
      size: source.size,
      modified,
      version: JSON.stringify(source),
    };
  }

  async list(): Promise<FileStatus[]> {
    return [];
  }

  async open(path: string, version?: string): Promise<ReadableFile> {
    const source: Source = version
      ? JSON.parse(version)
      : await this.reading(path, () => this.probe(urlOfPath(path)));
    if (source.digest !== undefined) return this.reading(path, () => this.openCopy(source));
    return new RangedFile(source.size, (offset, target) =>
      this.reading(path, () => this.readRange(source, offset, target)),
    );
  }

  private reading<T>(path: string, attempt: () => Promise<T>): Promise<T> {
    return persistently('read', path, this.patience, attempt);
  }

  private get(url: URL, headers: OutgoingHttpHeaders = {}): Promise<IncomingMessage> {
    const usual = { 'accept-encoding': 'identity', 'user-agent': 'firesteel' };
    return get(url, { ...this.patience, headers: { ...usual, ...headers } });
  }

  /** A GET of one byte tells more than a HEAD, which a signed URL does not allow either. */
  private async probe(url: URL): Promise<Source> {
    let response = await this.get(url, { range: 'bytes=0-0' });
    const range = rangeOf(response);
    if (range && !isEncoded(response, url)) {
      response.on('error', () => {}).resume();
      const { etag, 'last-modified': modified } = response.headers;
      return { url: url.href, size: range.size, etag, modified };
    }
    if (response.statusCode === 206 || response.statusCode === 416) {
      response.destroy();
      response = await this.get(url);
    }
    if (response.statusCode !== 200) throw refusal(response);
    const { spool, digest } = await download(url, response);
    return { url: url.href, size: spool.size, digest };
  }

  private async openCopy(source: Source): Promise<ReadableFile> {
    const url = new URL(source.url);
    const known = keptDownload(url);
    if (known && known.digest === source.digest) return known.open();
    const response = await this.get(url);
    if (response.statusCode !== 200) throw refusal(response);
    const copy = await download(url, response);
    if (copy.digest !== source.digest) throw changed();
    return copy.open();
  }

  private async readRange(source: Source, offset: number, target: Uint8Array): Promise<number> {
    const wanted = `bytes=${offset}-${offset + target.length - 1}`;
    const response = await this.get(new URL(source.url), { range: wanted });
    if (![200, 206, 416].includes(response.statusCode!)) throw refusal(response);
    const { etag, 'last-modified': modified } = response.headers;
    const range = rangeOf(response);
    const isSame = source.etag ? etag === source.etag : modified === source.modified;
    if (isSame && range?.start === offset && range.size === source.size)
      return readBody(response, target);
    response.destroy();
    throw changed();
  }
}
