/** The order of a report: by file, method and line, without repeats. */
import { groupBy } from '../model/collections.js';
import { INTERNAL_ERROR } from '../model/errors.js';
import type { DependencyType, Diagnostic, Place, Skipped } from '../model/report.js';
import { compareBytes, sortedSet } from '../model/text.js';
import type { Use } from '../model/use.js';
import type { Weight } from '../need/weighing.js';

type Placed = Pick<Diagnostic, keyof Place>;

function ordered<T>(items: readonly T[], placeOf: (item: T) => Placed, compare: (a: T, b: T) => number): T[] {
  const inFile = (one: T, other: T): number => {
    const [a, b] = [placeOf(one), placeOf(other)];
    return a.method !== b.method
      ? compareBytes(a.method ?? '', b.method ?? '')
      : (a.line ?? 0) - (b.line ?? 0) || compare(one, other);
  };
  const byFile = groupBy(items, (item) => placeOf(item).file ?? '');
  return sortedSet(byFile.keys()).flatMap((file) => {
    const sorted = byFile.get(file)!.sort(inFile);
    return sorted.filter((item, i) => i === 0 || inFile(sorted[i - 1]!, item) !== 0);
  });
}

const itself = <T>(item: T): T => item;

/** Of repeats, the strongest is kept. */
export function orderedUses<T extends { use: Use; type: DependencyType; weight: Weight | undefined }>(
  items: readonly T[],
): T[] {
  return ordered(
    items.toSorted((a, b) => (a.weight?.rule.rank ?? 0) - (b.weight?.rule.rank ?? 0)),
    ({ use }) => use,
    (a, b) =>
      compareBytes(a.use.dependency, b.use.dependency) ||
      compareBytes(a.type, b.type) ||
      compareBytes(a.use.command ?? '', b.use.command ?? '') ||
      compareBytes(a.use.path ?? '', b.use.path ?? ''),
  );
}

export function orderedSkips(skipped: readonly Skipped[]): Skipped[] {
  const nameOf = ({ command, dependency = '' }: Skipped): string => command ?? dependency;
  return ordered(
    skipped,
    itself,
    (a, b) => compareBytes(nameOf(a), nameOf(b)) || compareBytes(a.reason, b.reason),
  );
}

/** An internal error is known by its words, as it is often caught and quoted in the message of another. */
export function orderedDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return ordered(diagnostics, itself, (a, b) => compareBytes(a.message, b.message)).map((diagnostic) =>
    diagnostic.message.includes(INTERNAL_ERROR) ? { ...diagnostic, internal: true } : diagnostic,
  );
}
