/** Making structs, whose fields take their names from the call. */
import {
  arrayType,
  field,
  STRING,
  structType,
  type ListValue,
  type Value,
} from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import { typeMismatch, wrongArgumentCount } from '../binding/errors';
import { checkArguments, expectNotNull, typesOf } from '../binding/parameters';
import type { Argument, FunctionDefinition } from '../definition';
import { alternate, elementOf } from './elements';

const NAMES_AND_VALUES = { name: 'namesAndValues', optional: true, variadic: true };

function fieldName({ type, constant }: Argument): string {
  if (type.kind === 'string' && constant) {
    return expectNotNull('named_struct', 'name', constant.value) as string;
  }
  throw typeMismatch(
    'CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING',
    'Arguments 1, 3, 5, ... of `named_struct` name the fields, and must be constant strings.',
  );
}

function zip(...lists: ListValue[]): Value {
  const length = Math.max(0, ...lists.map((list) => list.length));
  return Array.from({ length }, (_, i) => lists.map((list) => list[i] ?? null));
}

export const structFunctions: readonly FunctionDefinition[] = [
  {
    kind: 'macro',
    name: 'struct',
    parameters: [{ name: 'cols', optional: true, variadic: true }],
    description:
      'A struct. Fields take the names of columns and aliases, or else `col1` and so on.',
    examples: [{ sql: "to_json(struct(4 AS legs, 'cat'))", result: '{"legs":4,"col2":"cat"}' }],
    expand(args, builder) {
      const names = args.map((each, i) => builder.nameOf(each) ?? `col${i + 1}`);
      const pairs = args.flatMap((each, i) => [builder.literal(STRING, names[i]), each]);
      return builder.call('make_struct', ...pairs);
    },
  },
  {
    kind: 'macro',
    name: 'named_struct',
    parameters: [NAMES_AND_VALUES],
    description: "A struct, from each field's name and value in turn.",
    examples: [{ sql: "named_struct('legs', 4, 'kind', 'cat').kind", result: 'cat' }],
    expand(args, builder) {
      if (args.length % 2 !== 0) {
        throw wrongArgumentCount('named_struct', 'an even number of', args.length);
      }
      const folded = args.map((each, i) => {
        if (i % 2 === 1) return each;
        const name = fieldName({ type: builder.typeOf(each), constant: builder.constantOf(each) });
        return builder.literal(STRING, name);
      });
      return builder.call('make_struct', ...folded);
    },
  },
  {
    kind: 'scalar',
    name: 'make_struct',
    internal: true,
    parameters: [NAMES_AND_VALUES],
    description: '`named_struct` once its names are literals.',
    examples: [],
    bind(args) {
      const [names, values] = alternate(args);
      return {
        inputs: typesOf(args),
        returns: structType(values.map(({ type }, i) => field(fieldName(names[i]), type))),
        run: (...pairs: Value[]) => pairs.filter((_, i) => i % 2 === 1),
        takesNulls: true,
        neverNull: true,
        infallible: true,
      };
    },
  },
  {
    kind: 'macro',
    name: 'arrays_zip',
    parameters: [{ name: 'arrays', optional: true, variadic: true }],
    description:
      'An array of structs that pair up the elements. Short arrays are filled with nulls.',
    examples: [{ sql: "arrays_zip(array(1, 2), array('a'))", result: '[{1, a}, {2, null}]' }],
    expand(args, builder) {
      checkArguments('arrays_zip', args, ['array'], builder);
      const zipped = builder.call('zip_by_position', ...args);
      const fields = args.map((each, i) => {
        const type = builder.typeOf(each);
        return field(
          builder.nameOf(each) ?? String(i),
          type.kind === 'array' ? type.element : type,
        );
      });
      return builder.cast(zipped, arrayType(structType(fields)));
    },
  },
  scalar({
    name: 'zip_by_position',
    internal: true,
    parameters: [{ name: 'arrays', type: 'array', optional: true, variadic: true }],
    description: '`arrays_zip` before its fields are named.',
    examples: [],
    bind: ({ inputs }) => ({
      returns: arrayType(structType(inputs.map((type, i) => field(String(i), elementOf(type))))),
      run: zip,
      infallible: true,
    }),
  }),
];
