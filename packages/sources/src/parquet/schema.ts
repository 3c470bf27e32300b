/** Parquet's schemas as SQL types, by the format's rules for lists and maps, old forms included. */
import { unsupported } from '@firesteel/base';
import * as sql from '@firesteel/columnar';
import type { DataType, Field } from '@firesteel/columnar';
import type { ParquetType, SchemaElement, SchemaTree } from 'hyparquet';

/** One node of a file's schema, and how to read it. Plain data, so that tasks can be handed it. */
export type ParquetNode = ParquetLeaf | ParquetGroup;

interface NodeBase {
  readonly name: string;
  readonly repetition: 'REQUIRED' | 'OPTIONAL' | 'REPEATED';
  /** The type of one value. A repeated node is an array of them. */
  readonly type: DataType;
  /** Names what is here, or below, that SQL has no type for. */
  readonly refusal?: string;
}

export interface ParquetLeaf extends NodeBase {
  readonly role: 'leaf';
  readonly physical: ParquetType;
  /** The size of a FIXED_LEN_BYTE_ARRAY. */
  readonly width?: number;
  readonly unsigned?: boolean;
  /** The unit of a timestamp. */
  readonly perSecond?: number;
  /** hyparquet applies a decimal's scale to its statistics only if it has the older annotation. */
  readonly hasScaledBounds?: boolean;
}

export interface ParquetGroup extends NodeBase {
  /** A `list` has one repeated child. In a `wrappedList`, that child only wraps the element. */
  readonly role: 'struct' | 'list' | 'wrappedList' | 'map';
  readonly children: readonly ParquetNode[];
}

type Meaning = Pick<ParquetLeaf, 'type' | 'unsigned' | 'perSecond' | 'hasScaledBounds' | 'refusal'>;

const PHYSICAL_TYPES: Record<ParquetType, DataType> = {
  BOOLEAN: sql.BOOLEAN,
  INT32: sql.INT,
  INT64: sql.BIGINT,
  INT96: sql.TIMESTAMP,
  FLOAT: sql.FLOAT,
  DOUBLE: sql.DOUBLE,
  BYTE_ARRAY: sql.BINARY,
  FIXED_LEN_BYTE_ARRAY: sql.BINARY,
};

const UNITS = { MILLIS: 1e3, MICROS: 1e6, NANOS: 1e9 };

/** By annotation, old or new, then the physical types that it may be on. */
const MEANINGS = new Map<string, [Meaning, ...ParquetType[]]>([
  ['STRING', [{ type: sql.STRING }, 'BYTE_ARRAY', 'FIXED_LEN_BYTE_ARRAY']],
  ['UTF8', [{ type: sql.STRING }, 'BYTE_ARRAY', 'FIXED_LEN_BYTE_ARRAY']],
  ['ENUM', [{ type: sql.STRING }, 'BYTE_ARRAY']],
  ['JSON', [{ type: sql.STRING }, 'BYTE_ARRAY']],
  ['BSON', [{ type: sql.BINARY }, 'BYTE_ARRAY']],
  ['UUID', [{ type: sql.BINARY }, 'FIXED_LEN_BYTE_ARRAY']],
  ['FLOAT16', [{ type: sql.FLOAT }, 'FIXED_LEN_BYTE_ARRAY']],
  ['DATE', [{ type: sql.DATE }, 'INT32']],
  ['INT_8', [{ type: sql.TINYINT }, 'INT32']],
  ['INT_16', [{ type: sql.SMALLINT }, 'INT32']],
  ['INT_32', [{ type: sql.INT }, 'INT32']],
  ['INT_64', [{ type: sql.BIGINT }, 'INT64']],
  ['UINT_8', [{ type: sql.SMALLINT, unsigned: true }, 'INT32']],
  ['UINT_16', [{ type: sql.INT, unsigned: true }, 'INT32']],
  ['UINT_32', [{ type: sql.BIGINT, unsigned: true }, 'INT32']],
  ['UINT_64', [{ type: sql.decimalType(20, 0), unsigned: true }, 'INT64']],
  ['TIMESTAMP_MILLIS', [{ type: sql.TIMESTAMP, perSecond: UNITS.MILLIS }, 'INT64']],
  ['TIMESTAMP_MICROS', [{ type: sql.TIMESTAMP, perSecond: UNITS.MICROS }, 'INT64']],
]);

/** A logical type that is newer than this code has no name, and the physical type then applies. */
function annotationOf({
  logical_type: logical,
  converted_type,
}: SchemaElement): string | undefined {
  if (logical?.type === 'INTEGER') return `${logical.isSigned ? '' : 'U'}INT_${logical.bitWidth}`;
  return logical?.type ?? converted_type;
}

function decimalMeaning(element: SchemaElement): Meaning {
  const { precision = 0, scale = 0 } =
    element.logical_type?.type === 'DECIMAL' ? element.logical_type : element;
  const fits = precision >= 1 && precision <= sql.MAX_PRECISION && scale >= 0 && scale <= precision;
  if (fits && /^INT(32|64)$|BYTE_ARRAY$/.test(element.type!)) {
    const hasScaledBounds = element.converted_type === 'DECIMAL' && (element.scale ?? 0) === scale;
    return { type: sql.decimalType(precision, scale), hasScaledBounds };
  }
  return { type: sql.VOID, refusal: `DECIMAL(${precision},${scale})` };
}

function meaningOf(element: SchemaElement): Meaning {
  const [annotation, physical] = [annotationOf(element), element.type!];
  if (annotation === undefined || annotation === 'NULL') return { type: PHYSICAL_TYPES[physical] };
  if (annotation === 'DECIMAL') return decimalMeaning(element);
  const logical = element.logical_type;
  if (logical?.type === 'TIMESTAMP' && physical === 'INT64') {
    const type = logical.isAdjustedToUTC ? sql.TIMESTAMP : sql.TIMESTAMP_NTZ;
    return { type, perSecond: UNITS[logical.unit] };
  }
  const known = MEANINGS.get(annotation);
  if (known?.includes(physical)) return known[0];
  return { type: sql.VOID, refusal: `${annotation} (${physical})` };
}

export function typeOfNode({ repetition, type }: ParquetNode): DataType {
  return repetition === 'REPEATED' ? sql.arrayType(type) : type;
}

function groupMeaning(
  element: SchemaElement,
  children: readonly ParquetNode[],
): Pick<ParquetGroup, 'role' | 'type'> {
  const annotation = annotationOf(element) ?? '';
  const [only] = children;
  if (children.length !== 1 || only.repetition !== 'REPEATED' || !/^(LIST|MAP)/.test(annotation)) {
    const fields = children.map((child) => sql.field(child.name, typeOfNode(child)));
    return { role: 'struct', type: sql.structType(fields) };
  }
  const inner = only.role === 'struct' ? only.children.map(typeOfNode) : [];
  if (annotation !== 'LIST' && inner.length === 2) {
    return { role: 'map', type: sql.mapType(inner[0], inner[1]) };
  }
  const isElement = inner.length !== 1 || ['array', `${element.name}_tuple`].includes(only.name);
  if (isElement) return { role: 'list', type: sql.arrayType(only.type) };
  return { role: 'wrappedList', type: sql.arrayType(inner[0]) };
}

export function nodeOf({ element, children: subtrees }: SchemaTree): ParquetNode {
  const { name, repetition_type: repetition = 'REQUIRED', type: physical } = element;
  if (subtrees.length === 0 && physical) {
    const width = element.type_length;
    return { role: 'leaf', name, repetition, physical, width, ...meaningOf(element) };
  }
  const children = subtrees.map(nodeOf);
  const isVariant = annotationOf(element) === 'VARIANT';
  const refusal = isVariant ? 'VARIANT' : children.find((child) => child.refusal)?.refusal;
  return { name, repetition, children, refusal, ...groupMeaning(element, children) };
}

/** The leaves under a node, each of which has a chunk in every row group. */
export function leavesOf(node: ParquetNode): ParquetLeaf[] {
  return node.role === 'leaf' ? [node] : node.children.flatMap(leavesOf);
}

/** A column as a field, unless SQL has no type for it. */
export function fieldOfNode(node: ParquetNode, path: string): Field {
  if (node.refusal === undefined) return sql.field(node.name, typeOfNode(node));
  throw unsupported(
    'PARQUET_TYPE',
    `Column \`${node.name}\` of ${path} holds Parquet's ${node.refusal}, which is not supported. To read the other columns, give a schema that leaves it out.`,
  );
}
