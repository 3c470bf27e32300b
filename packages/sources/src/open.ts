import { locate, SparkError } from '@firesteel/base';
import { listFiles, resolvePath } from '@firesteel/filesystem';
import type { Relation, SourceNode } from '@firesteel/planner';
import type { FileFormat } from './files/format';
import { FILE_FORMATS, formatNamed, formatOfPath } from './files/formats';
import { fileSource } from './files/source';
import type { SourceContext } from './source';

/** By the path's ending, or for a folder or a glob, by that of its first file. */
async function guessFormat(path: string): Promise<FileFormat> {
  const format = formatOfPath(path) ?? formatOfPath((await listFiles([path]))[0]?.path ?? '');
  if (format) return format;
  const names = FILE_FORMATS.map(({ name }) => name).join(', ');
  throw new SparkError(
    'DATA_SOURCE_NOT_FOUND',
    `The name of ${path} does not tell its format. Name one (${names}), as in csv.\`${path}\`.`,
  );
}

/** Finds the data source that a query names, and opens it. */
export async function openSource(node: SourceNode, session: SourceContext): Promise<Relation> {
  try {
    const options = new Map(node.options);
    const paths = [...node.paths, ...(options.has('path') ? [options.get('path')!] : [])].map(
      resolvePath,
    );
    options.delete('path');
    const guesses = node.format === undefined;
    const source = fileSource(guesses ? await guessFormat(paths[0]) : formatNamed(node.format));
    return await source.open({ paths, options, schema: node.schema?.fields, guesses }, session);
  } catch (error) {
    throw locate(error, node.position);
  }
}
