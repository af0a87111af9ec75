/** Analyses one package, and keeps what the comparison will need once its files are gone. */
import { statSync } from 'node:fs';
import { packageFormatOf } from '../archives/identify.js';
import { groupBy, uniqueBy } from '../model/collections.js';
import { UsageError, causeOf } from '../model/errors.js';
import type { Load } from '../model/load.js';
import { type PackageFormat, type PackageRecord, isEarly } from '../model/package.js';
import type { Diagnostic, Finding, NeedLevel } from '../model/report.js';
import type { Facts } from '../model/use.js';
import { detached, toBytes } from '../model/text.js';
import type { ScanOptions } from '../pipeline/options.js';
import { type Scanned, scanning } from '../pipeline/scan.js';
import { type SourceLines, sourceLinesOf } from '../pipeline/source-lines.js';
import { hostsOf } from '../relations/conventions.js';
import { DIALECTS } from '../relations/dialects.js';
import type { WeighedFinding } from '../report/assemble.js';
import { excusedPaths } from './excused-paths.js';
import { type PrivateLibrary, privateLibraries } from './private-libraries.js';
import type { PackageProblem, ProblemUse } from './report.js';

/** One thing that was looked for to meet a want, and where it was found. */
export type Lead = Pick<Finding, 'dependency' | 'command' | 'path' | 'via' | 'owners'> &
  Pick<Facts, 'sought' | 'otherOwners'>;

/** All the findings of one dependency. Those of scripts that run before the package is unpacked are a want of their own. */
export interface Want extends Pick<PackageProblem, 'level' | 'rule' | 'reason' | 'path' | 'uses'> {
  leads: Lead[];
  need: NeedLevel;
  /** Set if only this scriptlet needs it so much. */
  scriptlet: string | undefined;
  /** Set if a loader looks for it. It has the symbols of all the uses. */
  load?: Load;
  /** Set for an absolute path that nothing was found to ship. */
  absent?: { path: string; isUnshipped: boolean; isExcused: boolean };
}

export interface Inspection {
  format: PackageFormat;
  record: PackageRecord;
  wants: Want[];
  privateLibraries: PrivateLibrary[];
  hosts: string[];
  diagnostics: Diagnostic[];
}

export type Outcome = { inspection: Inspection; files: string[] } | { damage: string };

const SOURCE_LINES = 3;
const MAX_SOURCE_LINE = 200;

function wantOf(
  group: WeighedFinding[],
  sourceLine: SourceLines,
  isExcused: ReturnType<typeof excusedPaths>,
): Want {
  const sorted = group.toSorted((a, b) => a.weight!.rule.rank - b.weight!.rule.rank);
  const findings = sorted.map(({ finding }) => finding);
  const [weight, { scriptlet }] = [sorted[0]!.weight!, findings[0]!];
  const { name: rule, need, level } = weight.rule;
  const loads = sorted.flatMap(({ facts }) => (facts?.load && facts.load.manner !== 'run' ? facts.load : []));
  const symbols = [...new Set(loads.flatMap((one) => one.symbols ?? []))];
  const uses = findings.map(({ file, line = null, command = loads[0]?.name ?? null }, i): ProblemUse => {
    const source = i < SOURCE_LINES && file !== null && line ? sourceLine(file, line)?.trim() : undefined;
    return { file, line, command, ...(source ? { source: detached(source.slice(0, MAX_SOURCE_LINE)) } : {}) };
  });
  const leads = sorted.map(
    ({ finding: { dependency, command, path, via, owners }, facts: { sought, otherOwners } = {} }) => ({
      dependency,
      command,
      path,
      via,
      owners,
      sought,
      otherOwners,
    }),
  );
  const isShared = findings.some((other) => other.need === need && other.scriptlet !== scriptlet);
  const { dependency, command = dependency, via } = findings[0]!;
  const isAbsent = dependency.startsWith('/') && command.startsWith('/') && via === undefined;
  return {
    load: loads[0] && { ...loads[0], symbols },
    absent: isAbsent
      ? {
          path: dependency,
          isUnshipped: sorted[0]!.facts?.isUnshipped ?? false,
          isExcused: isExcused(dependency, findings),
        }
      : undefined,
    leads: uniqueBy(leads, ({ command, path, sought }) => `${command} ${path} ${sought?.[0]?.file}`),
    need,
    level,
    rule,
    reason: weight.reason,
    path: weight.steps().map(({ file, line = null }) => ({ file, line })),
    scriptlet: isShared && !isEarly(scriptlet) ? undefined : scriptlet,
    uses,
  };
}

function outcomeOf(scanned: Scanned): Outcome {
  const { analysis, report, weighed, built } = scanned;
  if (!built) return { damage: report.diagnostics.find(({ level }) => level === 'error')!.message };
  const [sourceLine, files] = [sourceLinesOf(scanned), [...analysis.workspace.listed]];
  const isExcused = excusedPaths(scanned);
  const groups = groupBy(
    weighed.filter(({ weight }) => weight),
    // One file may find a library that another does not.
    ({ finding: { dependency, scriptlet, path }, facts }) =>
      `${isEarly(scriptlet)} ${dependency} ${facts?.load ? [facts.load.name, facts.load.version, facts.load.cause, path] : ''}`,
  );
  return {
    inspection: {
      format: built.format,
      record: built.record,
      wants: [...groups.values()].map((group) => wantOf(group, sourceLine, isExcused)),
      privateLibraries: DIALECTS[built.format].hasCapabilities
        ? privateLibraries(report, analysis.workspace.files)
        : [],
      hosts: hostsOf(files),
      diagnostics: report.diagnostics,
    },
    files,
  };
}

/** Only wrong options and indexes are thrown. Any other fault is the package's. */
export async function inspect(path: string, options: ScanOptions): Promise<Outcome> {
  try {
    if (!statSync(toBytes(path)).isFile() || !packageFormatOf(path)) {
      return { damage: 'it is neither a .deb nor an .rpm' };
    }
    const settings = {
      findOwners: true,
      followsLoads: true,
      keepsUnresolved: true,
      richDeps: true,
    } as const;
    return await scanning(path, { ...options, ...settings, policy: 'strict', spec: undefined }, outcomeOf);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    return { damage: `cannot read the package: ${causeOf(error)}` };
  }
}
