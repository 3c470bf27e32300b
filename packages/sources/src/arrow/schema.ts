/** The schema of an Arrow file. The numbers of fields are those of the format's Schema.fbs. */
import { unsupported } from '@firesteel/base';
import { ARROW_TYPE_IDS as ID, type ArrowField, type ArrowType } from '@firesteel/columnar';
import type { FlatTable } from './flatbuffer';

const MAX_DEPTH = 64;
/** Fields may share their children, so a small header could otherwise stand for billions. */
const MAX_FIELDS = 1_000_000;

const CHILD_COUNTS = new Map<number, number>([
  [ID.list, 1],
  [ID.largeList, 1],
  [ID.fixedSizeList, 1],
  [ID.listView, 1],
  [ID.largeListView, 1],
  [ID.map, 1],
  [ID.runEndEncoded, 2],
]);

function oneOf(value: number, ...allowed: number[]): number {
  if (allowed.includes(value)) return value;
  throw new Error('a type has a width or a unit that Arrow does not define');
}

function integerMembers(type: FlatTable): Partial<ArrowType> {
  return { bitWidth: oneOf(type.integer(0, 4), 8, 16, 32, 64), isSigned: type.integer(1, 1) !== 0 };
}

function membersOf(typeId: number, type: FlatTable): Partial<ArrowType> {
  const unit = (fallback: number, ...allowed: number[]): number =>
    oneOf(type.integer(0, 2, fallback), ...allowed);
  switch (typeId) {
    case ID.int:
      return integerMembers(type);
    case ID.float:
      return { precision: unit(0, 0, 1, 2) };
    case ID.decimal: {
      const bitWidth = oneOf(type.integer(2, 4, 128), 32, 64, 128, 256);
      return { precision: type.integer(0, 4), scale: type.integer(1, 4), bitWidth };
    }
    case ID.date:
      return { unit: unit(1, 0, 1) };
    case ID.time:
      return { unit: unit(1, 0, 1, 2, 3), bitWidth: type.integer(1, 4, 32) };
    case ID.timestamp:
      return { unit: unit(0, 0, 1, 2, 3), timezone: type.string(1) };
    case ID.duration:
      return { unit: unit(1, 0, 1, 2, 3) };
    case ID.interval:
      return { unit: unit(0, 0, 1, 2) };
    case ID.union:
      return { mode: unit(0, 0, 1) };
    case ID.fixedSizeBinary:
      return { byteWidth: type.integer(0, 4) >>> 0 };
    case ID.fixedSizeList:
      return { listSize: type.integer(0, 4) >>> 0 };
    default:
      return {};
  }
}

function hasItsChildren({ typeId, children }: ArrowType): boolean {
  if (typeId === ID.struct || typeId === ID.union) return true;
  if (children.length !== (CHILD_COUNTS.get(typeId) ?? 0)) return false;
  const first = children[0]?.type;
  if (typeId === ID.map) return first.typeId === ID.struct && first.children.length === 2;
  return typeId !== ID.runEndEncoded || first.typeId === ID.int;
}

function dictionaryType(encoding: FlatTable, dictionary: ArrowType): ArrowType {
  const codes = encoding.table(1);
  const indices = codes ? integerMembers(codes) : { bitWidth: 32, isSigned: true };
  const members = { id: encoding.integer(0, 8), dictionary, indices };
  return { typeId: ID.dictionary, children: [], ...members } as unknown as ArrowType;
}

export function readSchema(schema: FlatTable): ArrowField[] {
  let count = 0;
  function readField(field: FlatTable, depth: number): ArrowField {
    if (depth > MAX_DEPTH || ++count > MAX_FIELDS) throw new Error('its schema is too large');
    const [typeId, details, encoding] = [field.integer(2, 1), field.table(3), field.table(4)];
    if (typeId <= 0 || !details) throw new Error('a column has no type');
    const children = field.tables(5).map((child) => readField(child, depth + 1));
    const type = { typeId, children, ...membersOf(typeId, details) } as ArrowType;
    if (!hasItsChildren(type)) throw new Error('a nested type has the wrong children');
    return { name: field.string(0), type: encoding ? dictionaryType(encoding, type) : type };
  }

  if (schema.integer(0, 2) === 0) return schema.tables(1).map((field) => readField(field, 0));
  throw unsupported('ARROW_BIG_ENDIAN', 'Arrow files from big-endian machines cannot be read.');
}
