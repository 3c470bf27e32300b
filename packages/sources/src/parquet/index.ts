import { childTypes, type DataType } from '@firesteel/columnar';
import type { FileFormat } from '../files/format';
import type { RowGroupPiece } from './pieces';
import { readRowGroup } from './row-group';
import { openParquet, REBASE_OPTIONS } from './table';
import { parquetEncoder } from './write';

function supports(type: DataType): boolean {
  if (type.kind === 'interval') return false;
  return (type.kind !== 'struct' || type.fields.length > 0) && childTypes(type).every(supports);
}

export const PARQUET: FileFormat<RowGroupPiece> = {
  name: 'parquet',
  extensions: ['parquet', 'parq', 'pq'],
  options: ['mergeSchema', 'compression', ...REBASE_OPTIONS],
  supports,
  open: openParquet,
  read: readRowGroup,
  encoder: parquetEncoder,
};
