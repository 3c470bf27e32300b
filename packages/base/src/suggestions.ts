import { distance } from 'fastest-levenshtein';

/** The candidates that are spelled most like `name`, nearest first. */
export function nearestNames(name: string, candidates: Iterable<string>, limit = 3): string[] {
  const wanted = name.toLowerCase();
  return [...new Set(candidates)]
    .map((candidate) => ({ candidate, cost: distance(wanted, candidate.toLowerCase()) }))
    .sort((a, b) => a.cost - b.cost)
    .slice(0, limit)
    .map(({ candidate }) => candidate);
}

/** Whether one name could be a slip of the keys for the other. */
export function isSpelledLike(name: string, candidate: string): boolean {
  return distance(name.toLowerCase(), candidate.toLowerCase()) <= Math.max(2, name.length / 4);
}

/** A sentence to append to an error's reason, with its leading space. Empty with no candidates. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const names = nearestNames(name, candidates).map((candidate) => `\`${candidate}\``);
  if (names.length === 0) return '';
  const last = names.pop();
  return ` Did you mean ${names.length > 0 ? `${names.join(', ')} or ` : ''}${last}?`;
}
