/** The order of deb-version(7). */

/** `~` sorts before the end, and letters before all else. */
function rankOf(char: string | undefined): number {
  if (char === undefined) return 0;
  return char === '~' ? -1 : char.charCodeAt(0) + (/[A-Za-z]/.test(char) ? 0 : 256);
}

function compareParts(a: string, b: string): number {
  const runsOf = (text: string): string[][] => [...text.matchAll(/(\D*)(\d*)/g)];
  const [left, right] = [runsOf(a), runsOf(b)];
  for (let i = 0; i < Math.max(left.length, right.length); i++) {
    const [[, textA = '', numberA = ''], [, textB = '', numberB = '']] = [left[i] ?? [], right[i] ?? []];
    for (let at = 0; at < Math.max(textA.length, textB.length); at++) {
      const order = rankOf(textA[at]) - rankOf(textB[at]);
      if (order !== 0) return Math.sign(order);
    }
    if (BigInt(numberA) !== BigInt(numberB)) return BigInt(numberA) < BigInt(numberB) ? -1 : 1;
  }
  return 0;
}

export function compareDebianVersions(a: string, b: string): number {
  const [left, right] = [a, b].map((text) => /^(?:(\d+):)?(.*?)(?:-([^-]*))?$/s.exec(text)!);
  return [1, 2, 3].reduce((order, i) => order || compareParts(left![i] ?? '', right![i] ?? ''), 0);
}
