/** Schemas as users see them: PySpark's classes over the engine's plain types. */
import * as sql from '@firesteel/columnar';

const LONG_NAMES = new Map([
  ['tinyint', 'byte'],
  ['smallint', 'short'],
  ['int', 'integer'],
  ['bigint', 'long'],
]);

/** The type of a column. */
export class DataType {
  /** @internal */
  constructor(/** @internal */ readonly sqlType: sql.DataType) {}

  /** The type as SQL spells it, such as `bigint` or `array<string>`. */
  simpleString(): string {
    return sql.typeName(this.sqlType);
  }

  /** Spark's name for the kind of type, such as `long` or `array`. */
  typeName(): string {
    const { kind } = this.sqlType;
    if (kind === 'yearMonth' || kind === 'dayTime') return `${kind.toLowerCase()}interval`;
    return LONG_NAMES.get(kind) ?? kind;
  }

  toString(): string {
    return this.simpleString();
  }
}

/** A column of a schema, or a field of a struct. */
export interface StructField {
  readonly name: string;
  readonly dataType: DataType;
  readonly nullable: boolean;
}

/** A schema, or the type of a struct. */
export class StructType extends DataType {
  readonly fields: readonly StructField[];

  /** @internal */
  constructor(sqlType: sql.StructType) {
    super(sqlType);
    this.fields = sqlType.fields.map(({ name, type, nullable }) => {
      const dataType = type.kind === 'struct' ? new StructType(type) : new DataType(type);
      return { name, dataType, nullable };
    });
  }

  get names(): string[] {
    return this.fieldNames();
  }

  fieldNames(): string[] {
    return this.fields.map((field) => field.name);
  }

  /** The text that `printSchema` prints, down to `maxDepth` levels. */
  treeString(maxDepth: number = Infinity): string {
    const depth = maxDepth > 0 ? maxDepth : Infinity;
    return ['root', ...treeLines(this.sqlType, depth), ''].join('\n');
  }
}

function treeName(type: sql.DataType): string {
  if (branchesOf(type)) return type.kind;
  return LONG_NAMES.get(type.kind) ?? sql.typeName(type);
}

type Branch = [name: string, type: sql.DataType, note: string];

function branchesOf(type: sql.DataType): Branch[] | undefined {
  switch (type.kind) {
    case 'struct':
      return type.fields.map((each) => [each.name, each.type, ` (nullable = ${each.nullable})`]);
    case 'array':
      return [['element', type.element, ' (containsNull = true)']];
    case 'map':
      return [
        ['key', type.key, ''],
        ['value', type.value, ' (valueContainsNull = true)'],
      ];
    default:
      return undefined;
  }
}

function treeLines(type: sql.DataType, depth: number): string[] {
  if (depth === 0) return [];
  return (branchesOf(type) ?? []).flatMap(([name, inner, note]) => [
    ` |-- ${name}: ${treeName(inner)}${note}`,
    ...treeLines(inner, depth - 1).map((line) => ` |   ${line}`),
  ]);
}
