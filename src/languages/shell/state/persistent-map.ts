interface Trie<V> {
  value: V | undefined;
  children: readonly (Trie<V> | undefined)[];
}

/** The numbers that all the versions of a map give their keys. */
interface Keys {
  ids: Map<string, number>;
  names: string[];
}

type Combine<V> = (mine: V | undefined, theirs: V | undefined, key: string) => V | undefined;

/** Each level takes four bits of a key's number. */
const WIDTH = 16;
const LEAF: readonly never[] = [];

function withValue<V>(node: Trie<V> | undefined, id: number, value: V | undefined): Trie<V> {
  if (id === 0) return { value, children: node === undefined ? LEAF : node.children };
  const children =
    node === undefined || node.children === LEAF ? new Array<Trie<V>>(WIDTH) : node.children.slice();
  children[id & 15] = withValue(children[id & 15], id >> 4, value);
  return { value: node?.value, children };
}

function merged<V>(
  a: Trie<V> | undefined,
  b: Trie<V> | undefined,
  id: number,
  shift: number,
  names: string[],
  combine: Combine<V>,
): Trie<V> {
  const value = a?.value === b?.value ? a?.value : combine(a?.value, b?.value, names[id]!);
  const mine = a === undefined ? LEAF : a.children;
  const theirs = b === undefined ? LEAF : b.children;
  // A node that stays as it is lets later merges pass over it.
  let children = mine;
  for (let digit = 0; mine !== theirs && digit < WIDTH; digit++) {
    const left = mine === LEAF ? undefined : mine[digit];
    const right = theirs === LEAF ? undefined : theirs[digit];
    if (left === right) continue;
    const child = merged(left, right, id | (digit << shift), shift + 4, names, combine);
    if (child === left) continue;
    if (children === mine) children = mine === LEAF ? new Array<Trie<V>>(WIDTH) : mine.slice();
    (children as Trie<V>[])[digit] = child;
  }
  if (a !== undefined && value === a.value && children === mine) return a;
  if (b !== undefined && value === b.value && isAlike(children, theirs)) return b;
  return { value, children };
}

function isAlike<V>(a: Trie<V>['children'], b: Trie<V>['children']): boolean {
  if (a === LEAF || b === LEAF) return a === b;
  for (let digit = 0; digit < WIDTH; digit++) if (a[digit] !== b[digit]) return false;
  return true;
}

/**
 * An immutable map whose versions share their structure. A branch of a script forks it for nothing, and joining
 * two branches costs only as much as they differ, which keeps the analysis linear.
 */
export class PersistentMap<V> {
  private constructor(
    private readonly root: Trie<V> | undefined,
    private readonly keys: Keys,
  ) {}

  static empty<V>(): PersistentMap<V> {
    return new PersistentMap<V>(undefined, { ids: new Map(), names: [] });
  }

  /** Whether any version has ever had the key. */
  knows(key: string): boolean {
    return this.keys.ids.has(key);
  }

  get(key: string): V | undefined {
    let id = this.keys.ids.get(key);
    if (id === undefined) return undefined;
    let node = this.root;
    for (; id > 0 && node !== undefined; id >>= 4) {
      node = node.children === LEAF ? undefined : node.children[id & 15];
    }
    return node?.value;
  }

  set(key: string, value: V | undefined): PersistentMap<V> {
    const { keys } = this;
    let id = keys.ids.get(key);
    if (id === undefined) keys.ids.set(key, (id = keys.names.push(key) - 1));
    return new PersistentMap(withValue(this.root, id, value), keys);
  }

  /** Combines the values in which two versions of one map differ. */
  merge(other: PersistentMap<V>, combine: Combine<V>): PersistentMap<V> {
    if (this.root === other.root) return this;
    const root = merged(this.root, other.root, 0, 0, this.keys.names, combine);
    return root === this.root ? this : root === other.root ? other : new PersistentMap(root, this.keys);
  }
}
