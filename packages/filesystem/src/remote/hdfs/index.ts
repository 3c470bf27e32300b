/** `webhdfs://`, `swebhdfs://` and `hdfs://`, all through WebHDFS. */
import { mapConcurrently, succeeds } from '../../concurrency';
import {
  passes,
  type Draft,
  type FileStatus,
  type FileSystem,
  type FinishedDraft,
  type Folders,
  type NameFilter,
  type ReadableFile,
} from '../../file-system';
import { childPath, parentPath, remoteParts, temporarySibling } from '../../names';
import { changed, Fault, isMissing, unlessMissing } from '../faults';
import { RangedFile } from '../ranged-file';
import { readBody, type Request } from '../requests';
import type { StoreSettings } from '../settings';
import { Spool } from '../spool';
import { NameNode } from './name-node';

interface HdfsStatus {
  readonly type: string;
  readonly pathSuffix: string;
  readonly length: number;
  readonly modificationTime: number;
  readonly fileId?: number;
}

interface Batch {
  readonly DirectoryListing: {
    readonly partialListing: { readonly FileStatuses: { readonly FileStatus: HdfsStatus[] } };
    readonly remainingEntries: number;
  };
}

type Outcome = { readonly boolean: boolean };

/** A file that is appended to keeps its id, and the bytes that it had. */
function identityOf({ fileId, modificationTime }: HdfsStatus): string {
  return String(fileId || modificationTime);
}

function statusOf(path: string, status: HdfsStatus): FileStatus {
  const { type, length: size, modificationTime: modified } = status;
  return {
    path,
    isDirectory: type === 'DIRECTORY',
    size,
    modified,
    version: `${size} ${identityOf(status)}`,
  };
}

export class HdfsFileSystem implements FileSystem {
  readonly folders: Folders = {
    rename: (from, to) => this.rename(from, to),
    realPath: async (path) => path,
    isMovable: (folder) =>
      succeeds(this.node.ask('GET', parentPath(folder), 'CHECKACCESS', { fsaction: '-wx' })),
    removeIfEmpty: (folder) => succeeds(this.node.ask('DELETE', folder, 'DELETE')),
  };
  private readonly node: NameNode;

  constructor(scheme: string, authority: string, settings: StoreSettings) {
    this.node = new NameNode(scheme, authority, settings);
  }

  async status(path: string): Promise<FileStatus | undefined> {
    const found = await this.node.persistently('read', path, () =>
      this.inspect(path).catch(unlessMissing),
    );
    return found && statusOf(path, found);
  }

  async list(folder: string, filter: NameFilter = {}): Promise<FileStatus[]> {
    const entries: HdfsStatus[] = [];
    for (let isLast = false; !isLast;) {
      const after = entries.at(-1)?.pathSuffix;
      const page = await this.node.persistently('read', folder, () =>
        this.pageOf(folder, after).catch(unlessMissing),
      );
      if (!page) return [];
      entries.push(...page.entries);
      isLast = page.isLast;
    }
    // A file is listed as itself, with no name.
    const wanted = entries.filter(
      ({ pathSuffix }) => pathSuffix !== '' && passes(filter, pathSuffix),
    );
    return wanted.map((entry) => statusOf(childPath(folder, entry.pathSuffix), entry));
  }

  async open(path: string, version?: string): Promise<ReadableFile> {
    const known =
      version ??
      statusOf(path, await this.node.persistently('read', path, () => this.inspect(path))).version!;
    const [size, identity] = known.split(' ');
    const expectUnchanged = async (): Promise<void> => {
      if (identityOf(await this.inspect(path)) !== identity) throw changed();
    };
    return new RangedFile(Number(size), (offset, target) =>
      this.node.persistently('read', path, () =>
        // A read cannot be made conditional, so the file is looked at after it, however it went.
        this.node
          .open(path, offset, target.length)
          .then((body) => readBody(body, target))
          .finally(expectUnchanged),
      ),
    );
  }

  async put(path: string, content: string): Promise<void> {
    const [draft, bytes] = [temporarySibling(path), Buffer.from(content)];
    await this.upload(draft, path, bytes.length, () => [bytes]);
    await this.rename(draft, path);
  }

  makeFolder(path: string): Promise<void> {
    return this.node.persistently('write', path, async () => {
      const answer = await this.node.ask<Outcome>('PUT', path, 'MKDIRS');
      if (!answer.boolean) throw new Fault('refused', 'HDFS does not make the folder.');
    });
  }

  remove(path: string): Promise<void> {
    return this.node.persistently('write', path, async () => {
      const answer = await this.node
        .ask<Outcome>('DELETE', path, 'DELETE', { recursive: true })
        .catch(unlessMissing);
      const stays = !answer?.boolean && (await this.inspect(path).catch(unlessMissing));
      if (stays) throw new Fault('refused', 'HDFS does not remove it.');
    });
  }

  async removeFiles(paths: readonly string[]): Promise<void> {
    await mapConcurrently(paths, (path) => this.remove(path));
  }

  /** An upload that is cut cannot go on where it stopped, so the file is first written here. */
  async draft(stagedPath: string, destination: string): Promise<Draft> {
    const spool = await Spool.create();
    return {
      write: (data) => spool.append(data),
      finish: async () => {
        await this.upload(stagedPath, destination, spool.size, () => spool.blocks());
        await spool.close();
        return undefined;
      },
      abandon: () => spool.close(),
    };
  }

  publish({ stagedPath }: FinishedDraft, destination: string): Promise<void> {
    return this.rename(stagedPath, destination);
  }

  discard(staging: string): Promise<void> {
    return this.remove(staging);
  }

  private async pageOf(
    folder: string,
    after?: string,
  ): Promise<{ entries: HdfsStatus[]; isLast: boolean }> {
    // The manual has `startAfter`, which the server ignores.
    const start = after === undefined ? undefined : { startafter: after };
    const { DirectoryListing } = await this.node.ask<Batch>(
      'GET',
      folder,
      'LISTSTATUS_BATCH',
      start,
    );
    const entries = DirectoryListing?.partialListing.FileStatuses.FileStatus;
    const isLast = DirectoryListing?.remainingEntries === 0;
    const goesOn =
      entries?.every(({ pathSuffix }) => pathSuffix !== after) && (isLast || entries.length > 0);
    if (entries && goesOn) return { entries, isLast };
    throw new Fault('refused', 'The server does not go on with the listing where it stopped.');
  }

  private async inspect(path: string): Promise<HdfsStatus> {
    const { FileStatus } = await this.node.ask<{ FileStatus: HdfsStatus }>(
      'GET',
      path,
      'GETFILESTATUS',
    );
    if (FileStatus) return FileStatus;
    throw new Fault('refused', "The answer is not WebHDFS's.");
  }

  private upload(
    path: string,
    shown: string,
    size: number,
    content: () => Request['body'],
  ): Promise<void> {
    return this.node.persistently('write', shown, async () => {
      await this.node.create(path, size, content());
      if ((await this.inspect(path)).length !== size)
        throw new Fault('transient', 'Only a part of it arrived.');
    });
  }

  /** With options, a rename is as in POSIX. Without, it would move a folder into another. */
  private rename(from: string, to: string): Promise<void> {
    const move = async (): Promise<void> => {
      const parameters = { destination: `/${remoteParts(to).key}`, renameoptions: 'OVERWRITE' };
      const answer = await this.node.ask<Outcome>('PUT', from, 'RENAME', parameters);
      // A gateway that knows no options answers 200 with this.
      if (answer.boolean === false)
        throw new Fault('missing', `HDFS does not rename ${from} to it.`);
    };
    return this.node.persistently('write', to, (failures) =>
      move().catch(async (fault) => {
        if (!isMissing(fault)) throw fault;
        if (await this.inspect(from).catch(unlessMissing))
          return this.makeFolder(parentPath(to)).then(move);
        // An earlier try may have worked, and its answer been lost.
        if (failures === 0 || !(await this.inspect(to).catch(unlessMissing))) throw fault;
      }),
    );
  }
}
