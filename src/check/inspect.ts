/** Analyses one package, and keeps what the comparison will need once its files are gone. */
import { statSync } from 'node:fs';
import { packageFormatOf } from '../archives/identify.js';
import { groupBy, uniqueBy } from '../model/collections.js';
import { UsageError, causeOf } from '../model/errors.js';
import type { PackageFormat, PackageRecord } from '../model/package.js';
import { type Diagnostic, type Finding, NEED_LEVELS, type NeedLevel } from '../model/report.js';
import { detached, toBytes } from '../model/text.js';
import type { ScanOptions } from '../pipeline/options.js';
import { type Scanned, scanning } from '../pipeline/scan.js';
import { type SourceLines, sourceLinesOf } from '../pipeline/source-lines.js';
import { hostsOf } from './hosts.js';
import { type PrivateLibrary, privateLibraries } from './private-libraries.js';
import type { ProblemUse } from './report.js';

/** One way to meet a want. */
export type Way = Pick<
  Finding,
  'dependency' | 'command' | 'path' | 'via' | 'owners' | 'sought' | 'otherOwners'
>;

/** All the findings of one dependency. Those of scripts that run before the package is unpacked are a want of their own. */
export interface Want {
  ways: Way[];
  need: NeedLevel;
  needReason: string;
  /** Why it may not be needed after all, if each use that needs it so much has such a reason. */
  doubt: string | undefined;
  /** Set if only this scriptlet needs it so much. */
  scriptlet: string | undefined;
  uses: ProblemUse[];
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

export function isEarly(scriptlet: string | undefined): boolean {
  return scriptlet === 'preinst' || scriptlet === 'pre' || scriptlet === 'pretrans';
}

/** Of a core need, whose findings begin with the surest. */
function doubtOf(findings: readonly Finding[]): string | undefined {
  const { doubt, file } = findings[0]!;
  if (doubt) return doubt;
  const probe = findings.find((other) => other.need === 'optional' && other.file === file && other.command);
  return probe && `the script does without it at line ${probe.line}`;
}

function wantOf(group: Finding[], sourceLine: SourceLines): Want {
  const findings = group.toSorted(
    (a, b) => NEED_LEVELS.indexOf(a.need!) - NEED_LEVELS.indexOf(b.need!) || +!!a.doubt - +!!b.doubt,
  );
  const { need, needReason, scriptlet } = findings[0]!;
  const uses = findings.map(({ file, line = null, command = null }, i): ProblemUse => {
    const source = i < SOURCE_LINES && file !== null && line ? sourceLine(file, line)?.trim() : undefined;
    return { file, line, command, ...(source ? { source: detached(source.slice(0, MAX_SOURCE_LINE)) } : {}) };
  });
  const ways = uniqueBy(
    findings,
    ({ command, path, sought }) => `${command} ${path} ${sought?.[0]?.file}`,
  ).map(({ dependency, command, path, via, owners, sought, otherOwners }) => ({
    dependency,
    command,
    path,
    via,
    owners,
    sought,
    otherOwners,
  }));
  const isShared = findings.some((other) => other.need === need && other.scriptlet !== scriptlet);
  return {
    ways,
    need: need!,
    needReason: needReason!,

    doubt: need !== 'core' ? undefined : doubtOf(findings),
    scriptlet: isShared && !isEarly(scriptlet) ? undefined : scriptlet,
    uses,
  };
}

function outcomeOf(scanned: Scanned): Outcome {
  const { analysis, report, built } = scanned;
  if (!built) return { damage: report.diagnostics.find(({ level }) => level === 'error')!.message };
  const [sourceLine, files] = [sourceLinesOf(scanned), [...analysis.workspace.listed]];
  const groups = groupBy(
    report.findings.filter(({ need }) => need),
    ({ dependency, scriptlet }) => `${isEarly(scriptlet)} ${dependency}`,
  );
  return {
    inspection: {
      format: built.format,
      record: built.record,
      wants: [...groups.values()].map((group) => wantOf(group, sourceLine)),
      privateLibraries: built.format === 'rpm' ? privateLibraries(report, analysis.workspace.files) : [],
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
      explainsNeeds: true,
      isForCheck: true,
      unresolved: 'require',
      richDeps: true,
    } as const;
    return await scanning(path, { ...options, ...settings, policy: 'strict', spec: undefined }, outcomeOf);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    return { damage: `cannot read the package: ${causeOf(error)}` };
  }
}
