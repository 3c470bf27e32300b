import { SparkError } from '@firesteel/base';
import type { Message } from './messages';
import type { Session } from './session';

const CHUNK_BYTES = 2 ** 20;

let crcTable: Uint32Array | undefined;

function crcOfByte(byte: number): number {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
}

/** Node has its own only from 20.15 on. */
function crc32(bytes: Uint8Array): number {
  const table = (crcTable ??= Uint32Array.from({ length: 256 }, (_, byte) => crcOfByte(byte)));
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) {
    crc = table[(crc ^ bytes[index]) & 0xff] ^ (crc >>> 8);
  }
  return ~crc >>> 0;
}

function* chunksOf(parts: readonly Uint8Array[]): Generator<Uint8Array> {
  for (const part of parts) {
    for (let start = 0; start < part.length; start += CHUNK_BYTES) {
      yield part.subarray(start, start + CHUNK_BYTES);
    }
  }
}

function* requestsFor(session: Session, name: string, chunks: Uint8Array[]): Generator<Message> {
  const checked = (data: Uint8Array): Message => ({ data, crc: crc32(data) });
  const [first = new Uint8Array(), ...rest] = chunks;
  if (rest.length === 0) {
    yield session.request({ batch: { artifacts: [{ name, data: checked(first) }] } });
    return;
  }
  const beginChunk = {
    name,
    totalBytes: chunks.reduce((total, chunk) => total + chunk.length, 0),
    numChunks: rest.length + 1,
    initialChunk: checked(first),
  };
  yield session.request({ beginChunk });
  for (const chunk of rest) yield session.request({ chunk: checked(chunk) });
}

/**
 * Makes a file of these parts, which Spark copies to each executor before its next task, and keeps
 * until the session ends. The server accepts the same file twice, so an upload may be repeated.
 */
export async function uploadFile(
  session: Session,
  name: string,
  parts: readonly Uint8Array[],
): Promise<void> {
  const chunks = [...chunksOf(parts)];
  const { artifacts } = await session.persevere(() =>
    session.channel.send('AddArtifacts', requestsFor(session, `files/${name}`, chunks)),
  );
  if (artifacts[0]?.isCrcSuccessful) return;
  throw new SparkError(
    'CLUSTER_UPLOAD_DAMAGED',
    'A file was damaged on its way to Spark. Check the network and any proxy, and run the program again.',
  );
}
