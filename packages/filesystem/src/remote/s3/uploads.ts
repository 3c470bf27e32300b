/**
 * S3 has no rename. A task uploads its file's parts under the final key, where nobody sees them,
 * and the commit completes the upload. A note in the staging folder lets the others be aborted.
 */
import { readRecord, writeRecord } from '../../commit/records';
import type { Draft, FinishedDraft } from '../../file-system';
import { fileName, remoteParts } from '../../names';
import { isMissing, unlessMissing } from '../faults';
import type { Bucket } from './bucket';

const FIRST_PART_SIZE = 8 * 1024 * 1024;
/** S3 takes 10,000 parts. Doubling their size after each so many reaches its largest object. */
const PARTS_OF_A_SIZE = 1000;
/** Metadata by which a commit knows its own object, if the answer to its request was lost. */
const DRAFT_MARK = 'firesteel-draft';

interface Note {
  readonly key: string;
  readonly uploadId: string;
}

interface Receipt extends Note {
  readonly etags: string[];
}

class Upload implements Draft {
  private readonly etags: string[] = [];
  private partCount = 0;
  private pieces: Buffer[] = [];
  private gathered = 0;
  /** One part is sent while the next is gathered. */
  private sending: Promise<void> = Promise.resolve();

  constructor(
    private readonly bucket: Bucket,
    private readonly destination: string,
    private readonly note: Note,
  ) {}

  async write(data: Uint8Array): Promise<void> {
    for (let rest = data; rest.length > 0;) {
      const size = FIRST_PART_SIZE * 2 ** Math.floor(this.partCount / PARTS_OF_A_SIZE);
      const piece = Buffer.from(rest.subarray(0, size - this.gathered));
      rest = rest.subarray(piece.length);
      this.pieces.push(piece);
      this.gathered += piece.length;
      if (this.gathered === size) await this.sendPart();
    }
  }

  async finish(): Promise<string> {
    if (this.gathered > 0 || this.partCount === 0) await this.sendPart();
    await this.sending;
    return JSON.stringify({ ...this.note, etags: this.etags } satisfies Receipt);
  }

  /** A part that arrives after its upload was aborted may stay, so this waits for it. */
  async abandon(): Promise<void> {
    await this.sending.catch(() => {});
    await abort(this.bucket, this.destination, this.note).catch(() => {});
  }

  private async sendPart(): Promise<void> {
    await this.sending;
    const part = {
      ...targetOf(this.bucket, this.note),
      PartNumber: ++this.partCount,
      Body: Buffer.concat(this.pieces),
    };
    [this.pieces, this.gathered] = [[], 0];
    this.sending = this.bucket
      .call('write', this.destination, (client) => client.uploadPart(part))
      .then(({ ETag }) => void this.etags.push(ETag!));
    // A failure is reported by the next part, or by `finish`.
    this.sending.catch(() => {});
  }
}

function targetOf(
  bucket: Bucket,
  { key, uploadId }: Note,
): { Bucket: string; Key: string; UploadId: string } {
  return { Bucket: bucket.name, Key: key, UploadId: uploadId };
}

async function abort(bucket: Bucket, path: string, note: Note): Promise<void> {
  await bucket.call(
    'write',
    path,
    (client) => client.abortMultipartUpload(targetOf(bucket, note)),
    unlessMissing,
  );
}

export async function beginUpload(
  bucket: Bucket,
  stagedPath: string,
  destination: string,
): Promise<Draft> {
  const { key } = remoteParts(destination);
  const { UploadId } = await bucket.call('write', destination, (client) =>
    client.createMultipartUpload({
      Bucket: bucket.name,
      Key: key,
      Metadata: { [DRAFT_MARK]: fileName(stagedPath) },
    }),
  );
  const note = { key, uploadId: UploadId! };
  await writeRecord(stagedPath, note);
  return new Upload(bucket, destination, note);
}

export async function completeUpload(
  bucket: Bucket,
  { stagedPath, receipt }: FinishedDraft,
  destination: string,
): Promise<void> {
  const upload: Receipt = JSON.parse(receipt!);
  const Parts = upload.etags.map((ETag, index) => ({ ETag, PartNumber: index + 1 }));
  await bucket.call(
    'write',
    destination,
    (client) =>
      client.completeMultipartUpload({ ...targetOf(bucket, upload), MultipartUpload: { Parts } }),
    async (fault) => {
      if (!isMissing(fault)) throw fault;
      const head = await bucket.call(
        'write',
        destination,
        (client) => client.headObject({ Bucket: bucket.name, Key: upload.key }),
        unlessMissing,
      );
      if (head?.Metadata?.[DRAFT_MARK] !== fileName(stagedPath)) throw fault;
    },
  );
}

/** Aborts the upload that a note in a staging folder tells of. */
export async function abortNoted(bucket: Bucket, stagedPath: string): Promise<void> {
  const note = await readRecord<Note>(
    stagedPath,
    ({ key, uploadId }) => typeof key === 'string' && typeof uploadId === 'string',
  );
  if (note) await abort(bucket, stagedPath, note);
}
