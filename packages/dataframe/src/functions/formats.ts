/** JSON and CSV inside a column. */
import { Column } from '../column/column';
import { columnNode, operandNode } from '../column/expression';
import { callNode } from '../column/nodes';
import { ddlOfType } from '../schema/ddl';
import { DataType } from '../schema/types';
import type { ColumnOrName, NeedsOf } from '../typing/expressions';
import type { FormatOptions } from '../typing/functions';
import type { Loosened, ValueOfType } from '../typing/schema';
import { family, optionsNode } from './family';

type Parser = <const C extends ColumnOrName, const Schema extends string | DataType | Column>(
  column: C,
  schema: Schema,
  options?: FormatOptions,
) => Column<Loosened<ValueOfType<Schema>> | null, string, NeedsOf<C>>;

function parsing(name: string): Parser {
  return (column, schema, options) => {
    const type = operandNode(schema instanceof DataType ? ddlOfType(schema.sqlType) : schema);
    return new Column(
      callNode(name, columnNode(column), type, ...(options ? [optionsNode(options)] : [])),
    );
  };
}

/** Parses JSON text as a type, or as a struct of the fields in some DDL. What does not fit is null. */
export const from_json = parsing('from_json');

/** Parses a line of CSV as a struct. What does not fit is null. */
export const from_csv = parsing('from_csv');

export const { to_csv, to_json } = family(['column', 'options?'], 'string');

export const { schema_of_csv, schema_of_json } = family(['value', 'options?'], 'string');

export const { get_json_object } = family(['column', 'value'], 'string?');

export const { json_array_length } = family(['column'], 'number?');

export const { json_object_keys } = family(['column'], 'strings?');

export const { parse_url, try_parse_url } = family(['column', 'column', 'column key?'], 'string?');
