import { family } from './family';

export const { array } = family(['...'], 'array!');

export const { concat, greatest, least, struct } = family(['...'], 'unknown');

export const { size, array_size, cardinality } = family(['column'], 'number');

export const { array_distinct } = family(['column'], 'same');

export const { sort_array } = family(['column', 'value?'], 'same');

export const { array_contains } = family(['column', 'value'], 'boolean?');

export const { array_join } = family(['column', 'value', 'value?'], 'string');

export const { map_keys, map_values } = family(['column'], 'array');

export const { flatten } = family(['column'], 'array?');

export const { element_at } = family(['column', 'value'], 'unknown');

export const { isnull, isnotnull } = family(['column'], 'boolean!');
