/** The map's value for the key, made on first use. */
export function getOrCreate<K, V>(map: Map<K, V>, key: K, create: (key: K) => V): V {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as V;
  const value = create(key);
  map.set(key, value);
  return value;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group === undefined) groups.set(key, [item]);
    else group.push(item);
  }
  return groups;
}

/** The first item for each key. */
export function uniqueBy<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[] {
  const first = new Map<unknown, T>();
  for (const item of items) {
    const key = keyOf(item);
    if (!first.has(key)) first.set(key, item);
  }
  return [...first.values()];
}

/** A set written as words, for tables. */
export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.split(/\s+/).filter(Boolean));
}

/** Remembers the answers of a pure function for the latest arguments. */
export function memoized<K, V>(compute: (key: K) => V, kept = 4096): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    if (known.size >= kept) known.clear();
    return getOrCreate(known, key, compute);
  };
}

/** As the method of arrays, which V8 runs several times as slowly. */
export function flatMap<T, U>(items: readonly T[], change: (item: T) => U | readonly U[]): U[] {
  const all: U[] = [];
  for (let i = 0; i < items.length; i++) {
    const changed = change(items[i]!);
    if (!Array.isArray(changed)) all.push(changed as U);
    else for (let at = 0; at < changed.length; at++) all.push(changed[at] as U);
  }
  return all;
}
