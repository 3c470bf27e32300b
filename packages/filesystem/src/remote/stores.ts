/** The remote stores, by the schemes of their paths. */
import { SparkError, unsupported } from '@firesteel/base';
import type { FileSystem } from '../file-system';
import { remoteParts } from '../names';
import { HdfsFileSystem } from './hdfs';
import { HttpFileSystem } from './http';
import { pathOfUrl } from './http/urls';
import { S3FileSystem } from './s3';
import { patienceOf, storeSettings, type StoreSettings } from './settings';

const S3 = ['s3', 's3a', 's3n'];
const HDFS = ['hdfs', 'webhdfs', 'swebhdfs'];
const HTTP = ['http', 'https'];
const MOST_KEPT = 100;

/** Each keeps its client, which keeps its credentials. */
const kept = new Map<string, FileSystem>();

/** As Hadoop does, this drops empty names. It refuses what could hold a secret, without repeating it. */
export function resolveRemotePath(scheme: string, text: string): string {
  if (HTTP.includes(scheme)) return pathOfUrl(text);
  if (!S3.includes(scheme) && !HDFS.includes(scheme)) return text;
  const { authority, key } = remoteParts(text);
  // A secret key may hold a `/`, which ends the authority early.
  if (authority.includes('@') || (S3.includes(scheme) && authority.includes(':'))) {
    const reason = `A ${scheme}:// path cannot hold a user or a key. Give them as settings, such as \`spark.hadoop.fs.s3a.access.key\`.`;
    throw new SparkError('INVALID_PATH', reason);
  }
  const names = key.split('/').filter((name) => name !== '' && name !== '.');
  if (names.includes('..') || (authority === '' && scheme !== 'hdfs')) {
    throw new SparkError(
      'INVALID_PATH',
      `${text} must name a bucket or a host, and have no '..' in it.`,
    );
  }
  return [`${scheme}://${authority || 'namenode'}`, ...names].join('/');
}

function connect(scheme: string, authority: string, settings: StoreSettings): FileSystem {
  if (S3.includes(scheme)) return new S3FileSystem(authority, settings);
  if (HDFS.includes(scheme)) return new HdfsFileSystem(scheme, authority, settings);
  if (HTTP.includes(scheme)) return new HttpFileSystem(patienceOf(settings));
  const schemes = ['file', ...S3, ...HDFS, ...HTTP].join(', ');
  throw unsupported('FILE_SYSTEM', `Cannot reach ${scheme}:// paths. The schemes are ${schemes}.`);
}

export function remoteFileSystem(scheme: string, path: string): FileSystem {
  const [{ authority }, settings] = [remoteParts(path), storeSettings()];
  const key = JSON.stringify([scheme, HTTP.includes(scheme) ? '' : authority, ...settings]);
  if (!kept.has(key)) {
    if (kept.size >= MOST_KEPT) kept.clear();
    kept.set(key, connect(scheme, authority, settings));
  }
  return kept.get(key)!;
}
