import { STRING } from '@firesteel/columnar';
import { sqlTypeName, typeMismatch } from '../../binding/errors';
import { displayFirst, typesOf } from '../../binding/parameters';
import type { FunctionDefinition } from '../../definition';
import {
  inferringFunction,
  MALFORMED_OPTIONS,
  OPTIONS_PARAMETER,
  optionsOf,
  readingFunctions,
} from '../arguments';
import { TEMPORAL_OPTIONS } from '../temporal';
import { CSV_WRITE_OPTIONS, csvFormatter } from './format';
import { CSV_NUMBER_OPTIONS, csvReader, inferCsv } from './parse';

/** One set for all the functions, so that one map of options can serve them all. */
const OPTIONS = [
  'sep',
  'delimiter',
  'quote',
  'escape',
  'nullValue',
  'ignoreLeadingWhiteSpace',
  'ignoreTrailingWhiteSpace',
  ...MALFORMED_OPTIONS,
  ...TEMPORAL_OPTIONS,
  ...CSV_NUMBER_OPTIONS,
  ...CSV_WRITE_OPTIONS,
];

export const csvFunctions: readonly FunctionDefinition[] = [
  ...readingFunctions({
    name: 'from_csv',
    description:
      'One CSV record as a struct of the given schema. What does not fit is null, unless the ' +
      'option `mode` is FAILFAST. Others include `sep`, `quote`, `escape` and `nullValue`.',
    examples: [
      { sql: "from_csv('Oslo;-7', 'city STRING, low INT', map('sep', ';'))", result: '{Oslo, -7}' },
    ],
    options: OPTIONS,
    reader: csvReader,
  }),
  {
    kind: 'scalar',
    name: 'to_csv',
    parameters: [{ name: 'expr' }, OPTIONS_PARAMETER],
    description: 'A struct as one CSV record. Options include `sep`, `quoteAll` and `nullValue`.',
    examples: [{ sql: "to_csv(struct('Oslo, Norway', -7))", result: '"Oslo, Norway",-7' }],
    display: displayFirst(1),
    bind(args, environment) {
      const [{ type }, given] = args;
      const options = optionsOf('to_csv', given, OPTIONS);
      if (type.kind !== 'struct' && type.kind !== 'void') {
        const reason = `\`to_csv\` takes a STRUCT, not ${sqlTypeName(type)}.`;
        throw typeMismatch('UNSUPPORTED_INPUT_TYPE', reason);
      }
      return {
        inputs: typesOf(args),
        returns: STRING,
        run: csvFormatter(type, options, environment),
      };
    },
  },
  inferringFunction({
    name: 'schema_of_csv',
    description: 'The schema of a constant CSV record, in the form that `from_csv` takes.',
    examples: [{ sql: "schema_of_csv('Oslo,-7.5')", result: 'STRUCT<_c0: STRING, _c1: DOUBLE>' }],
    options: OPTIONS,
    infer: inferCsv,
  }),
];
