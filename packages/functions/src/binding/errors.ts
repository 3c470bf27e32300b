/** The errors that `bind` raises about a call's arguments. */
import { SparkError } from '@firesteel/base';
import { typeName, type DataType } from '@firesteel/columnar';

/** A type as SQL spells it in messages and column names, such as `ARRAY<STRUCT<a: INT>>`. */
export function sqlTypeName(type: DataType): string {
  switch (type.kind) {
    case 'array':
      return `ARRAY<${sqlTypeName(type.element)}>`;
    case 'map':
      return `MAP<${sqlTypeName(type.key)}, ${sqlTypeName(type.value)}>`;
    case 'struct': {
      const fields = type.fields.map(
        (each) => `${fieldName(each.name)}: ${sqlTypeName(each.type)}`,
      );
      return `STRUCT<${fields.join(', ')}>`;
    }
    default:
      return typeName(type).toUpperCase();
  }
}

function fieldName(name: string): string {
  return /^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

/** `subclass` is the part of the condition after `DATATYPE_MISMATCH.`. */
export function typeMismatch(subclass: string, reason: string): SparkError {
  return new SparkError(`DATATYPE_MISMATCH.${subclass}`, reason);
}

/** `index` counts from 0, and `wanted` completes "must be ...". */
export function unexpectedType(
  name: string,
  index: number,
  wanted: string,
  actual: DataType,
): SparkError {
  return typeMismatch(
    'UNEXPECTED_INPUT_TYPE',
    `Argument ${index + 1} of \`${name}\` must be ${wanted}, not ${sqlTypeName(actual)}.`,
  );
}

/** For counts that `parameters` cannot express. `wanted` completes "takes ... arguments". */
export function wrongArgumentCount(name: string, wanted: string, actual: number): SparkError {
  return new SparkError(
    'WRONG_NUM_ARGS.WITHOUT_SUGGESTION',
    `\`${name}\` takes ${wanted} arguments, and was given ${actual}.`,
  );
}

const MAX_QUOTED = 100;

/** A user's text for a message: in quotes, and cut short if it is long. */
export function quoted(text: string): string {
  return `'${text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text}'`;
}
