import {
  JSON_INFERENCE_OPTIONS,
  JSON_SYNTAX_OPTIONS,
  TEMPORAL_OPTIONS,
} from '@firesteel/functions';
import type { FileFormat } from '../files/format';
import { LENIENCY_OPTIONS } from '../files/malformed';
import { ENCODING_OPTIONS } from '../files/text';
import { readJson, type JsonPiece } from './read';
import { openJson } from './table';
import { jsonEncoder } from './write';

export const JSON_FORMAT: FileFormat<JsonPiece> = {
  name: 'json',
  extensions: ['json', 'jsonl', 'ndjson'],
  options: [
    ...JSON_SYNTAX_OPTIONS,
    ...JSON_INFERENCE_OPTIONS,
    ...TEMPORAL_OPTIONS,
    ...LENIENCY_OPTIONS,
    'multiLine',
    ...ENCODING_OPTIONS,
    'lineSep',
    'samplingRatio',
    'compression',
    'ignoreNullFields',
  ],
  supports: (type) => type.kind !== 'interval',
  open: openJson,
  read: readJson,
  encoder: jsonEncoder,
};
