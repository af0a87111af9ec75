/** Analyses one package, and keeps what the comparison will need once its files are gone. */
import { statSync } from 'node:fs';
import { packageFormatOf } from '../archives/identify.js';
import { groupBy, uniqueBy } from '../model/collections.js';
import { UsageError, causeOf } from '../model/errors.js';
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

function wantOf(group: WeighedFinding[], sourceLine: SourceLines): Want {
  const sorted = group.toSorted((a, b) => a.weight!.rule.rank - b.weight!.rule.rank);
  const findings = sorted.map(({ finding }) => finding);
  const [weight, { scriptlet }] = [sorted[0]!.weight!, findings[0]!];
  const { name: rule, need, level } = weight.rule;
  const uses = findings.map(({ file, line = null, command = null }, i): ProblemUse => {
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
  return {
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
  const groups = groupBy(
    weighed.filter(({ weight }) => weight),
    ({ finding: { dependency, scriptlet } }) => `${isEarly(scriptlet)} ${dependency}`,
  );
  return {
    inspection: {
      format: built.format,
      record: built.record,
      wants: [...groups.values()].map((group) => wantOf(group, sourceLine)),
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
      keepsUnresolved: true,
      richDeps: true,
    } as const;
    return await scanning(path, { ...options, ...settings, policy: 'strict', spec: undefined }, outcomeOf);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    return { damage: `cannot read the package: ${causeOf(error)}` };
  }
}
