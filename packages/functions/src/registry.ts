/** Every built-in function, by name. */
import { aggregateFunctions } from './aggregates';
import { arithmeticFunctions } from './arithmetic';
import { castFunctions } from './casts';
import { collectionFunctions, generatorFunctions, lambdaFunctions } from './collections';
import { datetimeFunctions } from './datetime';
import type { FunctionDefinition } from './definition';
import { csvFunctions } from './formats/csv/functions';
import { jsonFunctions } from './formats/json/functions';
import { hashFunctions } from './hashing';
import { mathFunctions } from './math';
import { numberFormatFunctions } from './number-formats';
import { miscFunctions, urlFunctions, vectorFunctions } from './misc';
import { predicateFunctions } from './predicates';
import { regexFunctions } from './regex';
import { stringFunctions } from './strings';
import { windowFunctions } from './windows';

/** The headings are those of the reference page. */
export const FUNCTION_GROUPS: Readonly<Record<string, readonly FunctionDefinition[]>> = {
  'Predicates and conditionals': predicateFunctions,
  Arithmetic: arithmeticFunctions,
  'Math and bits': mathFunctions,
  Conversions: [...castFunctions, ...numberFormatFunctions],
  'Dates, times and intervals': datetimeFunctions,
  Strings: stringFunctions,
  'Regular expressions': regexFunctions,
  'Arrays, maps and structs': collectionFunctions,
  'Higher-order functions': lambdaFunctions,
  JSON: jsonFunctions,
  CSV: csvFunctions,
  URLs: urlFunctions,
  'Hashes and encryption': hashFunctions,
  Vectors: vectorFunctions,
  Aggregates: aggregateFunctions,
  'Window functions': windowFunctions,
  Generators: generatorFunctions,
  Miscellaneous: miscFunctions,
};

/** The functions that users can call. */
export function allFunctions(): FunctionDefinition[] {
  return Object.values(FUNCTION_GROUPS).flatMap((group) =>
    group.filter(({ internal }) => !internal),
  );
}

/** Finds a function that users can call, by its name or an alias, in any case. */
export function findFunction(name: string): FunctionDefinition | undefined {
  const definition = findAnyFunction(name);
  return definition?.internal ? undefined : definition;
}

let byName: Map<string, FunctionDefinition> | undefined;

/** As `findFunction`, for names that the engine wrote, which may be those of internal functions. */
export function findAnyFunction(name: string): FunctionDefinition | undefined {
  byName ??= new Map(
    Object.values(FUNCTION_GROUPS)
      .flat()
      .flatMap((definition) =>
        [definition.name, ...(definition.aliases ?? [])].map((each) => [each, definition] as const),
      ),
  );
  return byName.get(name.toLowerCase());
}
