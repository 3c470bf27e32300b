/** Reads some record batches of an Arrow file, or a whole stream, in a task. */
import {
  ARROW_TYPE_IDS as ID,
  ArrowReader,
  fieldsOfArrow,
  type ArrowData,
  type ArrowField,
  type ArrowType,
  type Batch,
  type Field,
} from '@firesteel/columnar';
import { openFile, type FileRef } from '@firesteel/filesystem';
import { unreadable } from '../files/errors';
import { adapterFor, nullVector } from '../parquet/evolution';
import { Body } from './body';
import { MESSAGE_KINDS, MessageReader, type Message } from './messages';

export interface ArrowPiece extends FileRef {
  /** The file's own columns. */
  readonly stored: readonly ArrowField[];
  /** The columns to give, and the place of each among the file's, or -1. */
  readonly fields: readonly Field[];
  readonly places: readonly number[];
  /** The offsets of a file's dictionaries and then its record batches, or where a stream's begin. */
  readonly messages: readonly number[] | number;
}

function dictionaryTypesIn(type: ArrowType): ArrowType[] {
  if (type.typeId === ID.dictionary) return [type, ...dictionaryTypesIn(type.dictionary)];
  return type.children.flatMap((child) => dictionaryTypesIn(child.type));
}

async function* messagesOf(
  reader: MessageReader,
  where: ArrowPiece['messages'],
): AsyncIterable<Message> {
  if (typeof where === 'number') {
    for (let next = await reader.message(where); next; next = await reader.message(next.end))
      yield next;
    return;
  }
  for (const offset of where) {
    const message = await reader.message(offset);
    if (!message) throw new Error('its footer lists a block that it lacks');
    yield message;
  }
}

class PieceReader {
  private readonly dictionaries = new Map<number, { data: ArrowData[] }>();
  private readonly converter = new ArrowReader((problem) => new Error(problem));
  /** The places of the columns to read, and those columns. */
  private readonly places: readonly number[];
  private readonly fields: readonly Field[];
  private readonly dictionaryTypes: readonly ArrowType[];

  constructor(
    private readonly reader: MessageReader,
    private readonly piece: ArrowPiece,
  ) {
    this.places = piece.places.filter((place) => place >= 0).sort((a, b) => a - b);
    const wanted = this.places.map((place) => piece.stored[place]);
    this.fields = fieldsOfArrow({ fields: wanted });
    this.dictionaryTypes = wanted.flatMap(({ type }) => dictionaryTypesIn(type));
  }

  async *batches(): AsyncIterable<Batch> {
    for await (const message of messagesOf(this.reader, this.piece.messages)) {
      if (message.kind === MESSAGE_KINDS.dictionary) await this.readDictionary(message);
      else if (message.kind === MESSAGE_KINDS.recordBatch) yield* this.readRecordBatch(message);
      else throw new Error('a message is neither a record batch nor a dictionary');
    }
  }

  private async readDictionary(message: Message): Promise<void> {
    const { header } = message;
    const [id, batch, isDelta] = [
      header.integer(0, 8),
      header.table(1),
      header.integer(2, 1) !== 0,
    ];
    const type = this.dictionaryTypes.find((each) => each.id === id);
    if (!type) return;
    if (!batch) throw new Error('a dictionary has no values');
    const body = new Body(this.reader, message, batch, [type.dictionary]);
    const earlier = (isDelta && this.dictionaries.get(id)?.data) || [];
    this.dictionaries.set(id, { data: [...earlier, await body.column(0, this.dictionaries)] });
  }

  private async *readRecordBatch(message: Message): AsyncIterable<Batch> {
    const types = this.piece.stored.map(({ type }) => type);
    const body = new Body(this.reader, message, message.header, types);
    const columns: ArrowData[] = [];
    for (const place of this.places) columns.push(await body.column(place, this.dictionaries));
    for (const batch of this.converter.batches(this.fields, columns, body.rows))
      yield this.adapt(batch);
  }

  private adapt({ length, columns }: Batch): Batch {
    const adapted = this.piece.fields.map(({ type }, i) => {
      const index = this.places.indexOf(this.piece.places[i]);
      if (index < 0) return nullVector(type, length);
      return adapterFor(this.fields[index].type, type)!(columns[index]);
    });
    return { length, columns: adapted };
  }
}

export async function* readArrow(piece: ArrowPiece): AsyncIterable<Batch> {
  const file = await openFile(piece);
  try {
    yield* new PieceReader(new MessageReader(file), piece).batches();
  } catch (error) {
    throw unreadable(piece.path, 'Arrow', error);
  } finally {
    await file.close();
  }
}
