import {
  col,
  Column,
  DataFrame,
  functions,
  GroupedData,
  RDD,
  SparkContext,
  SparkSession,
} from '@firesteel/api';
import type { Completions } from '../terminal/line-reader';
import { completePath } from '../terminal/paths';
import type { Evaluator } from './evaluator';

const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;
/** Names and emptied calls that are joined by dots, and then the part that is being typed. */
const CHAIN = /((?:[\p{ID_Continue}$]+§*\s*\??\.)*)([\p{ID_Continue}$]*)$/u;
const STRING = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`[^`]*`/g;
const KEYWORDS = ['await', 'async', 'class', 'const', 'function', 'import', 'let', 'new', 'return'];

/** What Tab offers in the JavaScript shell. It reads properties, and never makes a call. */
export async function completeJavaScript(
  before: string,
  evaluator: Evaluator,
): Promise<Completions> {
  const code = before.replace(STRING, '0');
  const open = /(['"])([^'"\n]*)$/.exec(code);
  if (open) return completePath(open[2], open[1]);

  const flat = withEmptyCalls(code);
  const { 1: chain, 2: typed, index } = CHAIN.exec(flat)!;
  const isMemberOfUnknown = /[^.]\.$/.test(flat.slice(0, index));
  if (isMemberOfUnknown || chain + typed === '') return [[], typed];
  const names =
    chain === ''
      ? [...evaluator.variables, ...membersOf(globalThis), ...KEYWORDS]
      : membersAfter(chain.split(/\s*\??\./).slice(0, -1), evaluator);
  return [names.filter((name) => name.startsWith(typed) && IDENTIFIER.test(name)), typed];
}

/** Puts `§` in the place of each closed pair of parentheses. */
function withEmptyCalls(code: string): string {
  const emptied = code.replace(/\([^()]*\)/g, '§');
  return emptied === code ? code : withEmptyCalls(emptied);
}

function membersAfter(steps: readonly string[], evaluator: Evaluator): string[] {
  const [first, ...rest] = steps.map((step) => step.replaceAll('§', ''));
  const root = evaluator.valueOf(first);
  if (steps.some((step) => step.endsWith('§'))) return membersOf(likelyResult(root, rest.at(-1)));
  return membersOf(rest.reduce((value, name) => Object(value)[name], root));
}

/** The prototype of what a chain of calls most likely gives, by its start and its last method. */
function likelyResult(root: unknown, method = ''): object | undefined {
  if (root === functions || root === col || root instanceof Column) return Column.prototype;
  const isFrame = root instanceof SparkSession || root instanceof DataFrame;
  if (!isFrame && !(root instanceof SparkContext) && !(root instanceof RDD)) return undefined;
  if (isFrame && /^(groupBy|rollup|cube|pivot)$/.test(method)) return GroupedData.prototype;
  return method === 'toDF' || (isFrame && method !== 'toRDD') ? DataFrame.prototype : RDD.prototype;
}

function membersOf(value: unknown): string[] {
  if (value == null || value === Object.prototype) return [];
  const hasIndexes = Array.isArray(value) || ArrayBuffer.isView(value) || typeof value === 'string';
  const own = hasIndexes ? ['length'] : Object.getOwnPropertyNames(value);
  return [
    ...own.filter((name) => name !== 'constructor'),
    ...membersOf(Object.getPrototypeOf(value)),
  ];
}
