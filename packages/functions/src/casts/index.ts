/** Casts that are written as calls, such as `int(x)`. */
import { decimalType, type DataType, type SimpleKind } from '@firesteel/columnar';
import { sqlTypeName } from '../binding/errors';
import type { MacroDefinition } from '../definition';

function castCall(type: DataType, argument: string, result: string): MacroDefinition {
  return {
    kind: 'macro',
    name: type.kind,
    parameters: [{ name: 'value' }],
    description: `The same as \`CAST(value AS ${sqlTypeName(type)})\`.`,
    examples: [{ sql: `${type.kind}(${argument})`, result }],
    display: ([value]) => value,
    expand: ([value], builder) => builder.cast(value, type),
  };
}

const SAMPLES: readonly [SimpleKind, argument: string, result: string][] = [
  ['boolean', "'yes'", 'true'],
  ['tinyint', '12.9', '12'],
  ['smallint', "' 300 '", '300'],
  ['int', '-7.9', '-7'],
  ['bigint', '3e9', '3000000000'],
  ['float', '1 / 3', '0.33333334'],
  ['double', "'25e6'", '2.5E7'],
  ['string', 'array(1, NULL)', '[1, null]'],
  ['binary', "'bytes'", 'bytes'],
  ['date', "'2024-3-9'", '2024-03-09'],
  ['timestamp', "'2024-03-09T17:45'", '2024-03-09 17:45:00'],
];

export const castFunctions: readonly MacroDefinition[] = [
  ...SAMPLES.map(([kind, argument, result]) => castCall({ kind }, argument, result)),
  castCall(decimalType(10, 0), '41.5', '42'),
];
