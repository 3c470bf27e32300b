import { SparkError } from '@firesteel/base';
import {
  arrayType,
  field,
  INTERVAL,
  mapType,
  structType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  type DataType,
  type Field,
} from '@firesteel/columnar';
import { intervalType, isIntervalField } from '../build/intervals';
import { namedType } from '../build/types';
import { notSupported, syntaxError } from '../errors';
import { NameGrammar } from './names';

export abstract class TypeGrammar extends NameGrammar {
  readonly dataType = this.RULE('dataType', (): DataType => {
    const type = this.nested(() =>
      this.choose<DataType>('a type', [
        { GATE: () => this.at('ARRAY', '<'), ALT: () => this.arrayType() },
        { GATE: () => this.at('MAP', '<'), ALT: () => this.mapType() },
        { GATE: () => this.is(2, '<', '<>'), ALT: () => this.structType() },
        { ALT: () => this.intervalType() },
        { GATE: () => this.is(2, 'WITH', 'WITHOUT'), ALT: () => this.zonedTimestampType() },
        { ALT: () => this.namedType() },
      ]),
    );
    this.refuseCollation();
    return type;
  });

  readonly typeOrSchema = this.RULE('typeOrSchema', (): DataType => {
    const isType = (): boolean =>
      !this.is(2, 'name', ':') ||
      this.at('TIMESTAMP', 'WITH') ||
      this.at('TIMESTAMP', 'WITHOUT') ||
      (this.at('INTERVAL') && isIntervalField(this.LA(2).image));
    return this.choose<DataType>('a type or a list of columns', [
      { GATE: isType, ALT: () => this.sub(this.dataType) },
      { ALT: () => structType(this.list(() => this.sub(this.field))) },
    ]);
  });

  private readonly field = this.RULE('field', (): Field => {
    const name = this.sub(this.identifier);
    this.accept(':');
    const type = this.sub(this.dataType);
    const nullable = !this.accept('NOT', 'NULL');
    this.after(['COMMENT'], () => this.sub(this.stringValue));
    return field(name, type, nullable);
  });

  protected refuseCollation(): void {
    if (this.at('COLLATE', 'name') && !this.startsClause(2)) {
      throw notSupported('COLLATION', 'collations', this.spanOf(this.LA(1)));
    }
  }

  private arrayType(): DataType {
    this.take('ARRAY', '<');
    const element = this.sub(this.dataType);
    this.take('>');
    return arrayType(element);
  }

  private mapType(): DataType {
    this.take('MAP', '<');
    const key = this.sub(this.dataType);
    this.take(',');
    const value = this.sub(this.dataType);
    this.take('>');
    return mapType(key, value);
  }

  private structType(): DataType {
    this.take('STRUCT');
    const fields = this.when(!this.accept('<>'), () => {
      this.take('<');
      const listed = this.when(!this.at('>'), () => this.list(() => this.sub(this.field)));
      this.take('>');
      return listed;
    });
    return structType(fields ?? []);
  }

  private intervalType(): DataType {
    const start = this.take('INTERVAL');
    const from = this.when(isIntervalField(this.LA(1).image), () => this.take('name').image);
    const to = this.when(from !== undefined && this.at('TO'), () => this.take('TO', 'name').image);
    return this.ACTION(() => {
      const type = from === undefined ? INTERVAL : intervalType(from, to);
      if (type) return type;
      throw syntaxError(`There is no interval from ${from} to ${to}.`, this.since(start));
    });
  }

  private zonedTimestampType(): DataType {
    this.take('TIMESTAMP');
    const isLocal = this.accept('WITH', 'LOCAL');
    this.when(!isLocal, () => this.take('WITHOUT'));
    this.take('TIME', 'ZONE');
    return isLocal ? TIMESTAMP : TIMESTAMP_NTZ;
  }

  private namedType(): DataType {
    const start = this.take('name');
    const sizes = this.when(this.at('(', 'number'), () =>
      this.parenthesized(() => this.list(() => this.sub(this.integerValue))),
    );
    return this.ACTION(() => {
      const name = start.image.toUpperCase();
      const position = this.since(start);
      if (!['ARRAY', 'MAP', 'STRUCT'].includes(name)) return namedType(name, sizes ?? [], position);
      const reason = `${name} needs the types of its parts, in angle brackets, as in ARRAY<INT>.`;
      throw new SparkError(`INCOMPLETE_TYPE_DEFINITION.${name}`, reason, { position });
    });
  }
}
