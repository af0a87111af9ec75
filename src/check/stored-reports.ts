/** Reads what `check --format json` wrote, in this release or an earlier one. */
import { readFileSync } from 'node:fs';
import { groupBy, uniqueBy } from '../model/collections.js';
import { UsageError, causeOf } from '../model/errors.js';
import type { Diagnostic } from '../model/report.js';
import { compareBytes, decodeText, toBytes } from '../model/text.js';
import { type CheckReport, type CheckedPackage, LEVELS, type PackageProblem } from './report.js';

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === 'string';
const isTextOrNull: Test = (value) => value === null || isText(value);
const isLevel: Test = (value) => LEVELS.some((level) => level === value);
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const having =
  (fields: Record<string, Test>): Test =>
  (value) =>
    typeof value === 'object' &&
    value !== null &&
    Object.entries(fields).every(([key, test]) => test((value as Record<string, unknown>)[key]));

const arePlaces = listOf(having({ file: isTextOrNull }));
const areDiagnostics = listOf(having({ level: isLevel, message: isText }));
const areProblems = listOf(
  having({
    kind: isText,
    level: isLevel,
    dependency: isTextOrNull,
    uses: arePlaces,
    path: optional(arePlaces),
    reason: isText,
    fix: listOf(isText),
  }),
);
/** A problem of an unknown level would be left out of the count, and of the exit status. */
const isReport = having({
  schema: (value) => value === 1,
  checked: listOf(
    having({
      file: isText,
      name: isTextOrNull,
      problems: areProblems,
      accepted: areProblems,
      gaps: optional(listOf(having({ cause: isText, file: isTextOrNull }))),
      excluded: optional(listOf(isText)),
      diagnostics: areDiagnostics,
    }),
  ),
  diagnostics: optional(areDiagnostics),
});

function reportsIn(path: string): CheckReport[] {
  try {
    // GNU parallel puts one document after another.
    const documents = decodeText(readFileSync(path === '/dev/stdin' ? 0 : toBytes(path)))
      .trim()
      .split(/(?<=\})\s*\n(?=\{)/);
    return documents.map((text) => {
      const report: unknown = JSON.parse(text);
      if (isReport(report)) return report as CheckReport;
      throw new Error("it is no report of 'reqprov check --format json' with the schema 1");
    });
  } catch (error) {
    throw new UsageError(`cannot read the report ${path}: ${causeOf(error)}`);
  }
}

/** The first reports had no `rule`, `path`, `complete` or `gaps`. */
function current(result: CheckedPackage): CheckedPackage {
  const whole = (problem: PackageProblem): PackageProblem => ({
    ...problem,
    rule: problem.rule ?? problem.kind,
    path: problem.path ?? [],
  });
  return {
    ...result,
    complete: result.complete ?? result.name !== null,
    gaps: result.gaps ?? [],
    problems: result.problems.map(whole),
    accepted: result.accepted.map(whole),
  };
}

/** The packages, sorted by their files, each with its releases. One that several reports have counts once. */
export function readReports(paths: readonly string[]): {
  packages: CheckedPackage[][];
  diagnostics: Diagnostic[];
} {
  const reports = paths.flatMap(reportsIn);
  const all = uniqueBy(
    reports.flatMap(({ checked }) => checked.map(current)),
    (result) => JSON.stringify(result),
  );
  const packages = [...groupBy(all, ({ file }) => file)]
    .sort(([a], [b]) => compareBytes(a, b))
    .map(([, results]) => results);
  const diagnostics = uniqueBy(
    reports.flatMap((report) => report.diagnostics ?? []),
    ({ file, line, message }) => `${file} ${line} ${message}`,
  );
  return { packages, diagnostics };
}
