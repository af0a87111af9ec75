import { groupBy } from '../../model/collections.js';
import type { Finding, Results, SkipReason } from '../../model/report.js';
import { asSkipped } from '../../model/skipped.js';
import type { Uses } from '../../model/use.js';
import { Weighing } from '../../need/weighing.js';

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

/** Weighs the build as a package whose every file is a main command, and sets aside all but its core needs. */
export function setMinorAside(results: Uses): void {
  const { findings, links } = results;
  const paths = new Set([...findings, ...links].flatMap(({ file }) => file ?? []));
  const files = Array.from(paths, (path) => ({
    path,
    kind: 'script' as const,
    executable: true,
    interpreter: undefined,
    linkTarget: undefined,
  }));
  const weighing = new Weighing({ name: null, files, roles: new Map(), uses: findings, links }, ['*']);
  results.findings = findings.flatMap((use) => {
    const { rule, reason } = weighing.weightOf(use);
    if (rule.need === 'core') return { ...use, facts: { ...use.facts, stated: { need: rule.need } } };
    results.skipped.push(asSkipped({ ...use, explanation: reason }, 'excluded'));
    return [];
  });
}
