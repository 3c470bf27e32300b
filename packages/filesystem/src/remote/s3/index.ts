/** `s3://` and `s3a://`. A folder is the keys that start with its name and a `/`. */
import type { _Object } from '@aws-sdk/client-s3';
import { groupsOf, mapConcurrently } from '../../concurrency';
import {
  passes,
  type Draft,
  type FileStatus,
  type FileSystem,
  type FinishedDraft,
  type NameFilter,
  type ReadableFile,
} from '../../file-system';
import { childPath, remoteParts } from '../../names';
import { changed, Fault, unlessMissing } from '../faults';
import { RangedFile } from '../ranged-file';
import { readBody } from '../requests';
import type { StoreSettings } from '../settings';
import { Bucket } from './bucket';
import { abortNoted, beginUpload, completeUpload } from './uploads';

const KEYS_A_DELETE = 1000;

function keyOf(path: string): string {
  return remoteParts(path).key;
}

function prefixOf(folder: string): string {
  return keyOf(childPath(folder, ''));
}

function fileStatus(path: string, { Size = 0, ETag = '', LastModified }: _Object): FileStatus {
  // A listing may give fractions of a second, and a HEAD never does.
  const modified = Math.floor((LastModified?.getTime() ?? 0) / 1000) * 1000;
  return { path, isDirectory: false, size: Size, modified, version: `${Size} ${ETag}` };
}

function folderStatus(path: string): FileStatus {
  return { path, isDirectory: true, size: 0, modified: 0 };
}

export class S3FileSystem implements FileSystem {
  private readonly bucket: Bucket;
  /** The drafts that need no abort. */
  private readonly published = new Set<string>();

  constructor(bucket: string, settings: StoreSettings) {
    this.bucket = new Bucket(bucket, settings);
  }

  async status(path: string): Promise<FileStatus | undefined> {
    let file: FileStatus | undefined;
    try {
      file = keyOf(path) === '' ? undefined : await this.head(path, unlessMissing);
    } catch (error) {
      // A HEAD's answer gives no reason, and a listing's does. Some keys may list and do no more.
      const isDenied = /S3 answers 40\d/.test((error as Error).message);
      if (!isDenied || !(await this.hasKeysUnder(path))) throw error;
    }
    return (
      file ??
      ((await this.hasKeysUnder(path)) || keyOf(path) === '' ? folderStatus(path) : undefined)
    );
  }

  async list(folder: string, filter: NameFilter = {}): Promise<FileStatus[]> {
    const prefix = prefixOf(folder);
    const found = new Map<string, FileStatus>();
    for await (const { objects, prefixes } of this.bucket.pages(
      folder,
      prefix + (filter.prefix ?? ''),
    )) {
      for (const key of prefixes) {
        const name = key.slice(prefix.length, -1);
        // An empty object of a folder's name is how some tools mark the folder.
        if (!found.get(name)?.size) found.set(name, folderStatus(childPath(folder, name)));
      }
      for (const object of objects) {
        const name = object.Key!.slice(prefix.length);
        if (object.Size || !found.has(name))
          found.set(name, fileStatus(childPath(folder, name), object));
      }
    }
    return [...found]
      .filter(([name]) => name !== '' && !name.endsWith('/') && passes(filter, name))
      .map(([, status]) => status);
  }

  async open(path: string, version?: string): Promise<ReadableFile> {
    const [size, etag] = (version ?? (await this.head(path)).version!).split(' ');
    const object = { Bucket: this.bucket.name, Key: keyOf(path), IfMatch: etag || undefined };
    return new RangedFile(Number(size), (offset, target) =>
      this.bucket.call('read', path, async (client) => {
        const { Body, ETag } = await client.getObject({
          ...object,
          Range: `bytes=${offset}-${offset + target.length - 1}`,
        });
        const length = await readBody(Body as AsyncIterable<Uint8Array>, target);
        // Not every store obeys If-Match.
        if (ETag && etag && ETag.replaceAll('"', '') !== etag.replaceAll('"', '')) throw changed();
        return length;
      }),
    );
  }

  async put(path: string, content: string): Promise<void> {
    const object = { Bucket: this.bucket.name, Key: keyOf(path), Body: Buffer.from(content) };
    await this.bucket.call('write', path, (client) => client.putObject(object));
  }

  /** An ordinary object, since stores differ in what they make of a key that ends with `/`. */
  makeFolder(path: string): Promise<void> {
    return this.put(childPath(path, '.keep'), '');
  }

  async remove(path: string): Promise<void> {
    await this.removeKeys(path, await this.keysUnder(path));
    if (keyOf(path) !== '') await this.removeFiles([path]);
  }

  removeFiles(paths: readonly string[]): Promise<void> {
    return this.removeKeys(paths[0], paths.map(keyOf));
  }

  draft(stagedPath: string, destination: string): Promise<Draft> {
    return beginUpload(this.bucket, stagedPath, destination);
  }

  async publish(draft: FinishedDraft, destination: string): Promise<void> {
    await completeUpload(this.bucket, draft, destination);
    this.published.add(draft.stagedPath);
  }

  async discard(staging: string): Promise<void> {
    const notes = await this.list(staging, { accepts: (name) => !name.startsWith('.') });
    const unpublished = notes.filter(({ path }) => !this.published.delete(path));
    await mapConcurrently(unpublished, ({ path }) => abortNoted(this.bucket, path));
    await this.remove(staging);
  }

  private head<U = never>(path: string, recover?: (fault: unknown) => U): Promise<FileStatus | U> {
    return this.bucket.call(
      'read',
      path,
      async (client) => {
        const head = await client.headObject({ Bucket: this.bucket.name, Key: keyOf(path) });
        if (/directory/.test(head.ContentType ?? '') && !head.ContentLength)
          throw new Fault('missing', 'It is a folder.');
        return fileStatus(path, { ...head, Size: head.ContentLength });
      },
      recover,
    );
  }

  private async hasKeysUnder(folder: string): Promise<boolean> {
    for await (const { objects } of this.bucket.pages(folder, prefixOf(folder), {
      isDeep: true,
      size: 1,
    })) {
      if (objects.length > 0) return true;
    }
    return false;
  }

  private async keysUnder(folder: string): Promise<string[]> {
    const keys: string[] = [];
    for await (const { objects } of this.bucket.pages(folder, prefixOf(folder), { isDeep: true })) {
      keys.push(...objects.map(({ Key }) => Key!));
    }
    return keys;
  }

  /** The answer is 200 even if some keys stay, and some stores lack the call. Those go one by one. */
  private async removeKeys(path: string, keys: readonly string[]): Promise<void> {
    const Bucket = this.bucket.name;
    for (const group of groupsOf(keys, KEYS_A_DELETE)) {
      const Delete = { Objects: group.map((Key) => ({ Key })), Quiet: true };
      const answer =
        group.length === 1
          ? undefined
          : await this.bucket
              .call('write', path, (client) => client.deleteObjects({ Bucket, Delete }))
              .catch(() => undefined);
      const left: { Key?: string }[] = answer ? (answer.Errors ?? []) : Delete.Objects;
      await mapConcurrently(left, ({ Key }) =>
        this.bucket.call(
          'write',
          path,
          (client) => client.deleteObject({ Bucket, Key }),
          unlessMissing,
        ),
      );
    }
  }
}
