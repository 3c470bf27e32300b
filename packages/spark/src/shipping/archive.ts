import { existsSync, mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';

/**
 * Files on their way to executors: the length of an index, the index as JSON, and the files' bytes,
 * all compressed. The engine that packs an archive also unpacks it, so the form needs no version.
 */

/** Paths are the driver's, absolute and with forward slashes. */
export interface Contents<File> {
  readonly files: File[];
  readonly links: { readonly path: string; readonly to: string }[];
  readonly packages: { readonly path: string; readonly name: string }[];
}

export interface PackedFile {
  readonly path: string;
  readonly mode: number;
  readonly bytes: Uint8Array;
}

type Index = Contents<Omit<PackedFile, 'bytes'> & { readonly size: number }>;

const LENGTH_BYTES = 4;

export function archiveName(index: number): string {
  return `archive-${index}`;
}

export function packArchive(contents: Contents<PackedFile>): Promise<Uint8Array> {
  const files = contents.files.map(({ bytes, ...file }) => ({ ...file, size: bytes.length }));
  const index = Buffer.from(JSON.stringify({ ...contents, files } satisfies Index));
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(index.length);
  const whole = Buffer.concat([length, index, ...contents.files.map(({ bytes }) => bytes)]);
  return promisify(gzip)(whole, { level: 1, chunkSize: 2 ** 20 });
}

/** An executor's tasks may all unpack at once, so each file appears whole or not at all. */
function placeAt(path: string, make: (draft: string) => void): void {
  const draft = `${path}.${process.pid}.draft`;
  mkdirSync(dirname(path), { recursive: true });
  make(draft);
  renameSync(draft, path);
}

export function replaceFile(path: string, bytes: Uint8Array, mode?: number): void {
  placeAt(path, (draft) => writeFileSync(draft, bytes, { mode }));
}

function replaceLink(path: string, to: string): void {
  placeAt(path, (draft) => symlinkSync(to, draft));
}

/** A package that the folder `installed` has is linked to, and not unpacked. */
export function unpackArchive(archive: Uint8Array, mirror: string, installed?: string): void {
  const whole = gunzipSync(archive, { chunkSize: 2 ** 20 });
  let offset = LENGTH_BYTES + whole.readUInt32LE();
  const index: Index = JSON.parse(whole.toString('utf8', LENGTH_BYTES, offset));

  const provided = index.packages.filter(
    ({ name }) => installed !== undefined && existsSync(join(installed, name)),
  );
  const isWanted = (path: string): boolean =>
    !provided.some((folder) => path.startsWith(`${folder.path}/`));

  for (const { path, name } of provided) {
    if (isWanted(path)) replaceLink(join(mirror, path), join(installed!, name));
  }
  for (const { path, to } of index.links) {
    if (isWanted(path)) replaceLink(join(mirror, path), join(mirror, to));
  }
  for (const { path, mode, size } of index.files) {
    const bytes = whole.subarray(offset, (offset += size));
    if (isWanted(path)) replaceFile(join(mirror, path), bytes, mode);
  }
}
