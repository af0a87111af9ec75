interface Trie<V> {
  value: V | undefined;
  children: readonly (Trie<V> | undefined)[];
}

const LEAF: readonly never[] = [];

function withValue<V>(node: Trie<V> | undefined, id: number, value: V | undefined): Trie<V> {
  if (id === 0) return { value, children: node?.children ?? LEAF };
  const children = node ? node.children.slice() : [];
  children[id & 7] = withValue(children[id & 7], id >> 3, value);
  return { value: node?.value, children };
}

/**
 * An immutable map whose versions share their structure. A branch of a script forks it for nothing, and joining
 * two branches costs only as much as they differ, which keeps the analysis linear.
 */
export class PersistentMap<V> {
  private constructor(
    private readonly root: Trie<V> | undefined,
    private readonly ids: Map<string, number>,
    private readonly keys: string[],
  ) {}

  static empty<V>(): PersistentMap<V> {
    return new PersistentMap<V>(undefined, new Map(), []);
  }

  get(key: string): V | undefined {
    let node = this.root;
    let id = this.ids.get(key);
    if (id === undefined) return undefined;
    for (; id > 0 && node; id >>= 3) node = node.children[id & 7];
    return node?.value;
  }

  set(key: string, value: V | undefined): PersistentMap<V> {
    let id = this.ids.get(key);
    if (id === undefined) this.ids.set(key, (id = this.keys.push(key) - 1));
    return new PersistentMap(withValue(this.root, id, value), this.ids, this.keys);
  }

  /** Combines the values in which two versions of one map differ. */
  merge(
    other: PersistentMap<V>,
    combine: (mine: V | undefined, theirs: V | undefined, key: string) => V | undefined,
  ): PersistentMap<V> {
    const visit = (
      a: Trie<V> | undefined,
      b: Trie<V> | undefined,
      id: number,
      shift: number,
    ): Trie<V> | undefined => {
      if (a === b) return a;
      const value = a?.value === b?.value ? a?.value : combine(a?.value, b?.value, this.keys[id]!);
      const [mine, theirs] = [a?.children ?? LEAF, b?.children ?? LEAF];
      if (mine === theirs) return { value, children: mine };
      const children: (Trie<V> | undefined)[] = [];
      for (let digit = 0; digit < Math.max(mine.length, theirs.length); digit++) {
        children.push(visit(mine[digit], theirs[digit], id | (digit << shift), shift + 3));
      }
      return { value, children };
    };
    return this.root === other.root
      ? this
      : new PersistentMap(visit(this.root, other.root, 0, 0), this.ids, this.keys);
  }
}
