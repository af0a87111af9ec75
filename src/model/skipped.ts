import type { Finding, SkipReason, Skipped } from './report.js';

export function asSkipped(finding: Finding, reason: SkipReason): Skipped {
  const skipped: Skipped & Partial<Finding> = { ...finding, reason };
  for (const key of ['type', 'need', 'needReason', 'reachedFrom'] as const) {
    if (key in skipped) delete skipped[key];
  }
  return skipped;
}
