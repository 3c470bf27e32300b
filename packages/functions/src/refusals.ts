/** Spark's functions that are left out on purpose, so that a call is told why. */
import { unsupported, type SparkError } from '@firesteel/base';

const FAMILIES: readonly (readonly [feature: string, label: string, names: RegExp])[] = [
  ['COLLATION', 'collations', /^collat(e|ions?)$/],
  ['VARIANT', 'the VARIANT type', /(^|_)variant(_|$)|^(try_)?parse_json$/],
  [
    'TIME_TYPE',
    'the TIME type',
    /^((current_|local|make_|to_|try_to_)?time|time_(diff|trunc|(from|to)_\w+))$/,
  ],
  ['XML', 'XML', /^(xpath(_\w+)?|(from|to|schema_of)_xml)$/],
  ['SKETCH', 'sketches', /^((hll|kll|theta|tuple|bitmap)_\w+|approx_top_k\w*|count_min_sketch)$/],
  ['GEOSPATIAL', 'geospatial types', /^st_\w+$/],
  ['BINARY_FORMAT', 'Avro or Protocol Buffers', /^(from|to|schema_of)_(avro|protobuf)$/],
  ['FILE_METADATA', 'asking for the file behind a row', /^input_file_block_(start|length)$/],
  ['REFLECTION', 'calls of Java methods', /^(java_method|(try_)?reflect)$/],
];

/** The error for a name that is Spark's but has no definition here, if it is one of those. */
export function refusalOf(name: string): SparkError | undefined {
  const family = FAMILIES.find(([, , names]) => names.test(name.toLowerCase()));
  return (
    family &&
    unsupported(family[0], `Firesteel does not support ${family[1]}, and has no \`${name}\`.`)
  );
}
