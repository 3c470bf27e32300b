import { childTypes } from '@firesteel/columnar';
import type { FileFormat } from '../files/format';
import { readCsv, type CsvPiece } from './read';
import { CSV_OPTIONS } from './settings';
import { openCsv } from './table';
import { CSV_WRITE_OPTIONS, csvEncoder } from './write';

export const CSV: FileFormat<CsvPiece> = {
  name: 'csv',
  extensions: ['csv', 'tsv', 'tab', 'psv'],
  options: CSV_OPTIONS,
  writeOptions: CSV_WRITE_OPTIONS,
  supports: (type) =>
    type.kind !== 'void' && type.kind !== 'struct' && childTypes(type).length === 0,
  open: openCsv,
  read: readCsv,
  encoder: csvEncoder,
};
