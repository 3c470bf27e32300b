/** The place of a name, in any case if not in its own, or -1. */
export function indexOfName(named: readonly { readonly name: string }[], wanted: string): number {
  const exact = named.findIndex(({ name }) => name === wanted);
  return exact >= 0
    ? exact
    : named.findIndex(({ name }) => name.toLowerCase() === wanted.toLowerCase());
}
