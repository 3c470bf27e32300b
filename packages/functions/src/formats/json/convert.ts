/** JSON to SQL values of a given type. */
import {
  STRING,
  toExact,
  type DataType,
  type Exact,
  type StructType,
  type Value,
} from '@firesteel/columnar';
import { quoted, sqlTypeName } from '../../binding/errors';
import { castFunction } from '../../casts/cast';
import { parseDecimal } from '../../casts/from-text';
import { integralRangeTest } from '../../casts/numeric';
import { SECOND } from '../../datetime/micros';
import type { Environment } from '../../definition';
import { fitsLong, multiplyExact } from '../../numbers/exact';
import { decodeBase64 } from '../../strings/bases';
import type { Reading } from '../arguments';
import type { Options } from '../options';
import { temporalParser, type TextParser } from '../temporal';
import { nonFiniteNumber } from './parser';
import { copyJson, isJsonArray, JsonNumber, JsonObject, printJson, type Json } from './tree';

/** Gives undefined for JSON that does not fit. */
type Converter = (json: Json) => Value | undefined;

/** A field that does not fit is null in its struct. An array or map with such an item is null. */
export function jsonConverter(
  type: DataType,
  options: Options,
  environment: Environment,
): (json: Json) => Reading {
  const conversion = new Conversion(options, environment);
  const convert = conversion.converter(type, '$');
  return (json) => {
    conversion.fault = undefined;
    return { value: convert(json) ?? null, fault: conversion.fault };
  };
}

class Conversion {
  /** The first misfit in the current record. */
  fault: string | undefined;

  constructor(
    private readonly options: Options,
    private readonly environment: Environment,
  ) {}

  converter(type: DataType, path: string): Converter {
    const convert = this.nonNullConverter(type, path);
    return (json) => {
      const value = json === null ? null : convert(json);
      if (value === undefined) {
        this.fault ??= `${path} is ${quoted(printJson(json))}, which is no ${sqlTypeName(type)}`;
      }
      return value;
    };
  }

  private nonNullConverter(type: DataType, path: string): Converter {
    switch (type.kind) {
      case 'struct':
        return this.struct(type, path);
      case 'array': {
        const convertAll = all(this.converter(type.element, `${path}[*]`));
        return (json) => (isJsonArray(json) ? convertAll(json) : undefined);
      }
      case 'map': {
        const convertAll = all(this.converter(type.value, `${path}.*`));
        return (json) => {
          if (!(json instanceof JsonObject)) return undefined;
          const values = convertAll(json.values);
          return values && { keys: json.keys, values };
        };
      }
      default:
        return scalarConverter(type, this.options, this.environment);
    }
  }

  private struct({ fields }: StructType, path: string): Converter {
    const indexes = new Map(fields.map(({ name }, i) => [name, i]));
    const converters = fields.map(({ name, type }) => this.converter(type, `${path}.${name}`));
    return (json) => {
      if (!(json instanceof JsonObject)) return undefined;
      const row = fields.map((): Value => null);
      for (let i = 0; i < json.keys.length; i++) {
        const index = indexes.get(json.keys[i]);
        if (index !== undefined) row[index] = converters[index](json.values[i]) ?? null;
      }
      return row;
    };
  }
}

function all(convert: Converter): (items: readonly Json[]) => Value[] | undefined {
  return (items) => {
    const values = items.map(convert);
    return values.includes(undefined) ? undefined : (values as Value[]);
  };
}

function scalarConverter(type: DataType, options: Options, environment: Environment): Converter {
  switch (type.kind) {
    case 'string':
      return (json) => (typeof json === 'string' ? json : copyJson(json));
    case 'boolean':
      return (json) => (typeof json === 'boolean' ? json : undefined);
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint': {
      const fits = integralRangeTest(type);
      return (json) => onlyIf(fits, integerOf(json));
    }
    case 'float':
      return (json) => {
        const value = doubleOf(json);
        return value && Math.fround(value);
      };
    case 'double':
      return doubleOf;
    case 'decimal':
      return (json) =>
        parseDecimal(typeof json === 'string' ? json.replaceAll(',', '') : printJson(json), type);
    case 'binary':
      return ofStrings((text) => (text.trim().length % 4 === 0 ? decodeBase64(text) : undefined));
    case 'date':
    case 'timestamp_ntz':
      return ofStrings(temporalParser(type, options, environment));
    case 'timestamp': {
      const parse = ofStrings(temporalParser(type, options, environment));
      return (json) =>
        typeof json === 'number' ? onlyIf(fitsLong, multiplyExact(json, SECOND)) : parse(json);
    }
    case 'void':
      return () => undefined;
    default: {
      const cast = castFunction(STRING, type, environment, 'try');
      return ofStrings((text) => cast(text) ?? undefined);
    }
  }
}

function ofStrings(parse: TextParser): Converter {
  return (json) => (typeof json === 'string' ? parse(json) : undefined);
}

function onlyIf(fits: (value: Exact) => boolean, value: Exact | undefined): Exact | undefined {
  return value !== undefined && fits(value) ? value : undefined;
}

function integerOf(json: Json): Exact | undefined {
  if (typeof json === 'number') return json;
  return json instanceof JsonNumber && json.isInteger ? toExact(BigInt(json.text)) : undefined;
}

function doubleOf(json: Json): number | undefined {
  if (typeof json === 'number') return json;
  if (typeof json === 'string') return nonFiniteNumber(json);
  return json instanceof JsonNumber ? Number(json.text) : undefined;
}
