/** Reads what `check --format json` wrote, in this release or an earlier one. */
import { readFileSync } from 'node:fs';
import { groupBy, uniqueBy } from '../model/collections.js';
import { UsageError, causeOf } from '../model/errors.js';
import type { Diagnostic } from '../model/report.js';
import { compareBytes, decodeText, toBytes } from '../model/text.js';
import type { CheckReport, CheckedPackage, PackageProblem } from './report.js';

function reportsIn(path: string): CheckReport[] {
  try {
    // GNU parallel puts one document after another.
    const documents = decodeText(readFileSync(path === '/dev/stdin' ? 0 : toBytes(path)))
      .trim()
      .split(/(?<=\})\s*\n(?=\{)/);
    return documents.map((text) => {
      const report = JSON.parse(text) as CheckReport;
      const isSound = (one: CheckedPackage): boolean =>
        typeof one?.file === 'string' && [one.problems, one.accepted, one.diagnostics].every(Array.isArray);
      if (report?.schema === 1 && Array.isArray(report.checked) && report.checked.every(isSound)) {
        return report;
      }
      throw new Error("it is no report of 'reqprov check --format json' with the schema 1");
    });
  } catch (error) {
    throw new UsageError(`cannot read the report ${path}: ${causeOf(error)}`);
  }
}

/** The first reports had no `rule`, `path` or `complete`. */
function current(result: CheckedPackage): CheckedPackage {
  const whole = (problem: PackageProblem): PackageProblem => ({
    ...problem,
    rule: problem.rule ?? problem.kind,
    path: problem.path ?? [],
  });
  return {
    ...result,
    complete: result.complete ?? result.name !== null,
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
