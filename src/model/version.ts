import type { SimpleDependency } from './dependency.js';

/** rpm's order: `~` sorts before the end, `^` after it, letters before numbers. */
function compareSegments(a: string, b: string): number {
  const segments = (text: string): string[] => text.match(/\d+|[a-zA-Z]+|[~^]/g) ?? [];
  const [left, right] = [segments(a), segments(b)];
  const rank = (segment = ''): number => ({ '~': 0, '': 1, '^': 2 })[segment] ?? (/\d/.test(segment) ? 4 : 3);
  for (let i = 0; i < Math.max(left.length, right.length); i++) {
    const kind = rank(left[i]);
    if (kind !== rank(right[i])) return Math.sign(kind - rank(right[i]));
    const [x, y] = kind === 4 ? [BigInt(left[i]!), BigInt(right[i]!)] : [left[i]!, right[i]!];
    if (x !== y) return x < y ? -1 : 1;
  }
  return 0;
}

/** Compares `[EPOCH:]VERSION[-RELEASE]`. With `loose`, a missing release equals any, as in a dependency. */
export function compareVersions(a: string, b: string, loose = false): number {
  const [left, right] = [a, b].map((text) => /^(?:(\d*):)?(.*?)(?:-([^-]*))?$/s.exec(text)!) as [
    RegExpExecArray,
    RegExpExecArray,
  ];
  return (
    compareSegments(left[1] || '0', right[1] || '0') ||
    compareSegments(left[2]!, right[2]!) ||
    (loose && !(left[3] && right[3]) ? 0 : compareSegments(left[3] ?? '', right[3] ?? ''))
  );
}

/** Whether the version ranges of a provide and a requirement of the same name overlap. */
export function satisfies(provided: SimpleDependency, required: SimpleDependency): boolean {
  if (!provided.operator || !required.operator) return true;
  const [have, want] = [provided.operator, required.operator];
  const order = compareVersions(provided.version!, required.version!, true);
  if (order < 0) return have.includes('>') || want.includes('<');
  if (order > 0) return have.includes('<') || want.includes('>');
  // Without a release, `= 1.0` stands for every release of it.
  const [hasRelease, wantsRelease] = [provided, required].map(({ version }) => version!.includes('-'));
  if (hasRelease !== wantsRelease && (hasRelease ? want : have).includes('=')) return true;
  return [...have].some((sign) => want.includes(sign));
}
