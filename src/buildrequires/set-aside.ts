import { groupBy } from '../model/collections.js';
import type { Finding, Results, SkipReason } from '../model/report.js';
import { asSkipped } from '../model/skipped.js';

/** Moves findings to `skipped`. Those of one dependency may be its alternatives, and so stay or go together. */
export function setAside(
  results: Results,
  reason: SkipReason,
  explanation: string,
  test: (finding: Finding) => boolean,
): void {
  const groups = [...groupBy(results.findings, ({ dependency }) => dependency).values()];
  const gone = new Set(groups.filter((group) => group.some(test)).flat());
  results.findings = results.findings.filter((finding) => !gone.has(finding));
  for (const finding of gone) results.skipped.push(asSkipped({ ...finding, explanation }, reason));
}
