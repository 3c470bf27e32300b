/** The keys of a row with these column names. A repeated `id` becomes `id_1`, skipping names in use. */
export function rowKeys(names: readonly string[]): string[] {
  const inUse = new Set(names);
  const lastSuffix = new Map<string, number>();
  return names.map((name) => {
    let suffix = lastSuffix.get(name);
    lastSuffix.set(name, 0);
    if (suffix === undefined) return name;
    do suffix++;
    while (inUse.has(`${name}_${suffix}`));
    lastSuffix.set(name, suffix);
    inUse.add(`${name}_${suffix}`);
    return `${name}_${suffix}`;
  });
}

/** An object that has every key as its own, so that assigning to a copy is safe even for `__proto__`. */
export function blankRow(keys: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(keys.map((key) => [key, null]));
}
