/** reqprov's library. Everything that is exported here keeps working in later releases. */
export { type CheckOptions, check } from './check/check.js';
export type {
  CheckReport,
  CheckedPackage,
  PackageGap,
  PackageProblem,
  ProblemKind,
  ProblemLevel,
  ProblemUse,
} from './check/report.js';
export * from './method.js';
export { UsageError } from './model/errors.js';
export type { PublicObservation as Observation } from './model/observation.js';
export type {
  DependencyType,
  Diagnostic,
  Finding,
  NeedLevel,
  PackageDependencies,
  Policy,
  Report,
  SkipReason,
  Skipped,
} from './model/report.js';
export { analyze } from './pipeline/analyze.js';
export { type FoundPackage, findPackage } from './pipeline/find-package.js';
export type { AnalyzeOptions, FindOptions, ScanOptions } from './pipeline/options.js';
export { scan } from './scan/scan.js';
export { type FileListOptions, argvFileAction } from './core/argv-file-action.js';
export type { Method } from './core/job.js';
export { type RunOptions, runMethods } from './core/run-methods.js';
export { type SetupOptions, installedMethodsDirs, setupMethods } from './core/setup-methods.js';
