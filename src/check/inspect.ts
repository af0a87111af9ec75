/** Analyses one package, and keeps what the comparison will need once its files are gone. */
import { statSync } from 'node:fs';
import { type BuiltPackage, SourcePackage } from '../packages/archives/built-package.js';
import { packageFormatOf } from '../packages/archives/identify.js';
import { InputError, UsageError, causeOf } from '../model/errors.js';
import type { Observed } from '../model/observation.js';
import type { PackageFormat, PackageRecord } from '../model/package.js';
import type { Diagnostic } from '../model/report.js';
import { toBytes } from '../model/text.js';
import type { Analysis } from '../pipeline/analysis.js';
import type { ScanOptions } from '../pipeline/options.js';
import { observeWhole, openPackage, reportWhole } from '../scan/scan.js';
import { sourceLinesOf } from '../scan/source-lines.js';
import { hostsOf } from '../packages/relations/conventions.js';
import { DIALECTS } from '../packages/relations/dialects.js';
import type { Directive } from '../resolve/directives.js';
import { Indexes } from '../indexes/indexes.js';
import { withScratchFolder } from '../system/cleanup.js';
import { stat } from '../system/files.js';
import { type PrivateLibrary, privateLibraries } from './private-libraries.js';
import type { Plan, ReleaseLink } from './releases.js';
import type { ProblemUse } from './report.js';
import { type Want, wantsOf } from './requirements.js';

/** A package as one release sees it. */
export interface Inspection extends Pick<Plan, 'release' | 'unknown'> {
  format: PackageFormat;
  record: PackageRecord;
  refusal: string | undefined;
  wants: Want[];
  privateLibraries: PrivateLibrary[];
  hosts: string[];
  /** The macros that stand in a scriptlet in place of a command. */
  macros: ProblemUse[];
  /** The comments that matched nothing so far. */
  directives: Directive[];
  diagnostics: Diagnostic[];
}

export type Outcome =
  | { inspections: Inspection[]; files: string[] }
  /** It is nothing to install on a system. */
  | { passedOver: 'source' | 'udeb'; format: PackageFormat; record: PackageRecord }
  | { damage: string }
  /** The machine is at fault, or reqprov. */
  | { failure: string };

const SETTINGS = {
  findOwners: true,
  followsLoads: true,
  keepsUnresolved: true,
  richDeps: true,
  isLinked: true,
  policy: 'strict',
} as const;

/** The methods run once. Only those that have asked for the distribution run again for another. */
async function inspectFor(
  plans: readonly Plan[],
  analysis: Analysis,
  built: BuiltPackage,
  link: ReleaseLink,
): Promise<Inspection[]> {
  const {
    workspace,
    indexes: { architecture },
  } = analysis;
  const { format, record, scriptlets, refusal } = built;
  const [methods, hosts] = [analysis.select(), hostsOf([...workspace.listed])];
  const sourceLine = sourceLinesOf({ analysis, scriptlets });
  const inspections: Inspection[] = [];
  let seen: Observed[] | undefined;
  let completed: Observed[] = [];
  for (const [at, { release, target, unknown, ...own }] of plans.entries()) {
    const again = methods.filter(({ name, set }) => workspace.askedForTarget.has(`${name}.${set}`));
    const isOther = again.length > 0 && JSON.stringify(target) !== JSON.stringify(workspace.options.target);
    workspace.options.target = target;
    if (!seen || isOther) {
      const kept: Observed[] = seen?.filter(({ method }) => !workspace.askedForTarget.has(method!)) ?? [];
      seen = kept.concat(await observeWhole(analysis, seen ? again : methods, scriptlets));
      completed = await analysis.complete(plans.length > 1 ? [...seen] : seen, methods);
    }
    analysis.indexes = Indexes.over(workspace.host, {
      ...own,
      ask: (position, query) => link.ask(release, position, query),
      versionOf: (name) => link.versionOf(release, name, architecture),
    });
    analysis.indexes.architecture = architecture;
    const resolved = await analysis.lookUp(at < plans.length - 1 ? [...completed] : completed);
    const scanned = reportWhole(analysis, resolved, scriptlets, record.name);
    const { report } = scanned;
    const macros = report.skipped
      .filter(({ scriptlet, command = '' }) => scriptlet && DIALECTS[format].macro?.test(command))
      .map(({ file, line = null, command = null }) => ({
        file,
        line,
        command,
        source: line ? sourceLine(file!, line) : undefined,
      }));
    inspections.push({
      release,
      unknown,
      format,
      record,
      refusal,
      wants: wantsOf(scanned, record.name, sourceLine),
      privateLibraries: DIALECTS[format].hasCapabilities ? privateLibraries(report, workspace.files) : [],
      hosts,
      macros,
      directives: analysis.idleDirectives,
      diagnostics: report.diagnostics,
    });
  }
  return inspections;
}

/** Only wrong options and indexes are thrown. */
export async function inspect(path: string, options: ScanOptions, link: ReleaseLink): Promise<Outcome> {
  try {
    const format = statSync(toBytes(path)).isFile() ? packageFormatOf(path) : undefined;
    if (!format) return { damage: 'it is neither a .deb nor an .rpm' };
    return await withScratchFolder(async (folder): Promise<Outcome> => {
      const { analysis, built, fill } = await openPackage(path, format, folder, { ...options, ...SETTINGS });
      if (built instanceof SourcePackage) return { passedOver: 'source', format, record: built.record };
      if (built instanceof InputError) return { damage: `cannot read the package: ${built.message}` };
      if (built.record.isUdeb || path.endsWith('.udeb')) {
        return { passedOver: 'udeb', format, record: built.record };
      }
      const plans = await link.plans(format, analysis.indexes.architecture);
      fill();
      return {
        inspections: await inspectFor(plans, analysis, built, link),
        files: [...analysis.workspace.listed],
      };
    });
  } catch (error) {
    if (error instanceof UsageError) throw error;
    return stat(path) === undefined
      ? { damage: `cannot read the package: ${causeOf(error)}` }
      : { failure: causeOf(error) };
  }
}
