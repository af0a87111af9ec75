import type { SkipReason, Skipped } from './report.js';
import type { Use } from './use.js';

export function asSkipped(use: Use, reason: SkipReason): Skipped {
  const skipped: Skipped & Partial<Use> = { ...use, reason };
  for (const key of ['type', 'need', 'needReason', 'rule', 'steps', 'facts'] as const) {
    if (key in skipped) delete skipped[key];
  }
  return skipped;
}
