import type { DependencyType, NeedLevel } from '../model/report.js';

export const POLICIES = ['strict', 'lean'] as const;

/** `strict` leaves each requirement the type that its method gave it. */
export const LEAN_TYPES: Record<NeedLevel, DependencyType> = {
  core: 'requires',
  feature: 'recommends',
  optional: 'suggests',
};
