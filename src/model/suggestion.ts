/** The insertions, deletions, changes and swaps that turn one word into the other. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [above, row] = [rows[i - 1]!, [i]];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const changed = isSwap ? rows[i - 2]![j - 2]! + 1 : above[j - 1]! + +(a[i - 1] !== b[j - 1]);
      row.push(Math.min(above[j]! + 1, row[j - 1]! + 1, changed));
    }
    rows.push(row);
  }
  return rows[a.length]![b.length]!;
}

/** The name of which the word is most likely a typo. A long name allows two slips. */
function nearest(word: string, names: Iterable<string>): string | undefined {
  let best: { name: string; slips: number } | undefined;
  for (const name of names) {
    const allowed = name.length < 8 ? 1 : 2;
    if (Math.abs(word.length - name.length) > allowed) continue;
    const slips = distance(word.toLowerCase(), name.toLowerCase());
    if (slips <= allowed && slips < (best?.slips ?? Infinity)) best = { name, slips };
  }
  return best?.name;
}

/** The end of a message about an unknown word. It is empty if no name is near. */
export function suggestion(word: string, names: Iterable<string>, prefix = ''): string {
  const meant = nearest(word, names);
  return meant === undefined ? '' : `; did you mean '${prefix}${meant}'?`;
}
