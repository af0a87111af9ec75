import type { SkipReason, Skipped } from './report.js';
import type { Use } from './use.js';

const OF_USES_ALONE: ReadonlySet<string> = new Set(['type', 'need', 'needReason', 'rule', 'steps', 'facts']);

/** A copy from which keys are deleted would take four times the memory. */
export function asSkipped(use: Use, reason: SkipReason): Skipped {
  const skipped: Record<string, unknown> = {};
  for (const key in use) if (!OF_USES_ALONE.has(key)) skipped[key] = use[key as keyof Use];
  return Object.assign(skipped as unknown as Skipped, { reason });
}
