/** Analyses one package, and keeps what the comparison will need once its files are gone. */
import { statSync } from 'node:fs';
import { Indexes } from '../indexes/indexes.js';
import { getOrCreate, uniqueBy } from '../model/collections.js';
import { InputError, UsageError, causeOf } from '../model/errors.js';
import { type PackageFormat, type PackageRecord, isNeutral } from '../model/package.js';
import type { Diagnostic } from '../model/report.js';
import { toBytes } from '../model/text.js';
import type { Workspace } from '../core/workspace.js';
import { LIMITS } from '../model/limits.js';
import { isRequirement } from '../need/weighing.js';
import { weigh } from '../need/weigh.js';
import { SourcePackage } from '../packages/archives/built-package.js';
import { otherFormatOf, packageFormatOf } from '../packages/archives/identify.js';
import { hostsOf } from '../packages/relations/conventions.js';
import { DIALECTS } from '../packages/relations/dialects.js';
import type { ScanOptions } from '../pipeline/options.js';
import { observe } from '../pipeline/pipeline.js';
import { applyPolicy, strictType } from '../policy/policy.js';
import { reportOf } from '../report/assemble.js';
import { orderedDiagnostics, orderedSkips, orderedUses } from '../report/order.js';
import { traceReport } from '../report/trace.js';
import type { Directive } from '../resolve/directives.js';
import { resolve } from '../resolve/resolve.js';
import { type OpenedPackage, openPackage } from '../scan/open-package.js';
import { sourceLinesOf } from '../scan/source-lines.js';
import { interruptibly, withScratchFolder } from '../system/cleanup.js';
import { digestOf, stat } from '../system/files.js';
import { excusedPaths } from './excused-paths.js';
import { type WeighedGap, allSkipped, unreadScripts, weighGaps } from './gaps.js';
import { type PrivateLibrary, privateLibraries } from './private-libraries.js';
import type { Plan, ReleaseLink } from './releases.js';
import type { ProblemUse } from './report.js';
import { type Requirement, requirementsOf } from './requirements.js';
import { unrunnable } from './unrunnable.js';

/** A package as one release sees it. */
export interface Inspection extends Pick<Plan, 'release' | 'unknown'> {
  format: PackageFormat;
  record: PackageRecord;
  refusal: string | undefined;
  requirements: Requirement[];
  privateLibraries: PrivateLibrary[];
  hosts: string[];
  /** The macros that stand in a scriptlet in place of a command. */
  macros: ProblemUse[];
  /** The comments that matched nothing so far. */
  directives: Directive[];
  diagnostics: Diagnostic[];
  gaps: WeighedGap[];
  /** Whether an index has the release's lists of files. */
  hasFileLists: boolean;
  excluded: string[];
  /** The capabilities that it meets with its own files. */
  selfMet: (ProblemUse & { dependency: string; path: string | undefined })[];
  /** By installed path, for the text files that have a requirement or a gap. */
  digests: Record<string, string>;
  /** It has the files that Debian's tools add, so it was built from a debian/control. */
  isDebianized: boolean;
}

export type Outcome =
  | { inspections: Inspection[]; files: string[] }
  /** It is nothing to install on a system. */
  | { passedOver: 'source' | 'udeb'; format: PackageFormat; record: PackageRecord }
  | { damage: string }
  /** Its format is not read. */
  | { foreign: string }
  /** The machine is at fault, or reqprov. */
  | { failure: string };

/** What no index knows is kept, as one of the other packages may have it. */
const RESOLVING = { findOwners: true, richDeps: true, unresolved: 'keep' } as const;

function digestsOf({ files }: Workspace, places: readonly { file: string | null }[]): Record<string, string> {
  const named = [...new Set(places.map(({ file }) => files.get(file ?? '')))];
  const texts = named.flatMap((file) => (file?.kind === 'script' || file?.kind === 'text' ? file : []));
  return Object.fromEntries(
    texts
      .filter(({ size }) => size <= LIMITS.scriptSize)
      .map(({ path, diskPath, size }) => [path, digestOf(diskPath, size)]),
  );
}

/** The methods run once. Only those that ask for the distribution run again for another. */
async function inspectFor(
  { built, setup, files, scope }: OpenedPackage,
  link: ReleaseLink,
): Promise<Inspection[]> {
  const { format, record, scriptlets, refusal } = built;
  const { options, messages } = setup;
  const architecture = isNeutral(record.architecture) ? undefined : record.architecture;
  const hosts = hostsOf([...files.listed]);
  const sourceLine = sourceLinesOf({ files, scriptlets });
  const asFailing = unrunnable(files, scriptlets);
  const reusable = { files: new Map(), scriptlets: new Map() };
  const byTarget = new Map<string, ReturnType<typeof observe>>();
  const readers = new Map<string, number>();
  const picked = (path: string): unknown =>
    byTarget.size > 1 || readers.set(path, (readers.get(path) ?? 0) + 1);
  const inspections: Inspection[] = [];
  for (const { release, target, unknown, ...own } of await link.plans(format, architecture)) {
    const observations = await getOrCreate(byTarget, JSON.stringify([target]), () =>
      observe(setup, { files, scriptlets, target, reusable, picked }),
    );
    const indexes = Indexes.over(
      files.host,
      {
        ...own,
        ask: (position, query) => link.ask(release, position, query),
        versionOf: (name) => link.versionOf(release, name, architecture),
      },
      architecture,
    );
    const resolved = await resolve(observations, files, indexes, { ...options, ...RESOLVING });
    const inspection = interruptibly((): Inspection => {
      const weighed = weigh(resolved, files.files, [scope], options.main);
      // -vv shows the same lines as `scan -v`.
      if (options.log) traceReport(reportOf(applyPolicy(weighed, { indexes })), options.log);
      const { uses, skipped, weightOf, supplierOf } = weighed.packages[0]!;
      const unmet = uses.filter((use) => !supplierOf(use));
      const isRpm = DIALECTS[format].hasCapabilities;
      // With a method turned off, the user has chosen what is not read.
      const unread = setup.methods.length === setup.found.length ? unreadScripts(files, readers) : [];
      const gaps = weighGaps(
        [...resolved.gaps, ...unread, ...allSkipped(setup)],
        weighed.diagnostics,
        weighed.packages[0]!,
        setup,
      );
      const open = orderedUses(
        [...unmet, ...uses.filter((use) => supplierOf(use) && asFailing(use))]
          .filter((use) => !setup.excludes(use))
          .map((use) => ({ use: asFailing(use) ?? use, type: strictType(use), weight: weightOf(use) })),
      );
      const macros = orderedSkips(
        skipped.filter(({ scriptlet, command = '' }) => scriptlet && DIALECTS[format].macro?.test(command)),
      );
      return {
        release,
        unknown,
        format,
        record,
        refusal,
        requirements: requirementsOf(
          open,
          record.name,
          sourceLine,
          excusedPaths(files, scriptlets, [...uses, ...skipped]),
        ),
        privateLibraries: isRpm
          ? privateLibraries(
              open.map(({ use }) => use),
              files.files,
            )
          : [],
        hosts,
        macros: macros.map(({ file, line = null, command = null }) => ({
          file,
          line,
          command,
          source: line ? sourceLine(file!, line) : undefined,
        })),
        directives: resolved.idleDirectives,
        gaps,
        hasFileLists: indexes.haveFileLists,
        excluded: unmet
          .filter((use) => isRequirement(use) && setup.excludes(use))
          .map(({ dependency }) => dependency),
        selfMet: uniqueBy(
          isRpm ? uses.filter((use) => supplierOf(use) && use.dependency.includes('(')) : [],
          ({ dependency }) => dependency,
        ).map(({ dependency, path, file, line = null }) => ({ dependency, path, file, line, command: null })),
        digests: digestsOf(files, [...open.filter(({ weight }) => weight).map(({ use }) => use), ...gaps]),
        isDebianized: [...files.listed].some((path) =>
          /^\/usr\/share\/doc\/[^/]+\/(?:changelog[\w.]*\.gz|copyright)$/.test(path),
        ),
        diagnostics: orderedDiagnostics(weighed.diagnostics.concat(messages.all)),
      };
    });
    inspections.push(inspection);
  }
  return inspections;
}

/** Only wrong options and indexes are thrown. */
export async function inspect(path: string, options: ScanOptions, link: ReleaseLink): Promise<Outcome> {
  try {
    const format = statSync(toBytes(path)).isFile() ? packageFormatOf(path) : undefined;
    const other = !format && otherFormatOf(path);
    if (other) {
      return {
        foreign: `the format of ${other} packages is not read; unpack it, and give the tree to 'reqprov scan'`,
      };
    }
    if (!format) return { damage: 'it is neither a .deb nor an .rpm' };
    return await withScratchFolder(async (folder): Promise<Outcome> => {
      const opened = await openPackage(path, format, folder, {
        ...options,
        followsLoads: true,
        excludesByName: true,
      });
      if (opened instanceof SourcePackage) return { passedOver: 'source', format, record: opened.record };
      if (opened instanceof InputError) return { damage: `cannot read the package: ${opened.message}` };
      const { record } = opened.built;
      if (record.isUdeb || path.endsWith('.udeb')) return { passedOver: 'udeb', format, record };
      return { inspections: await inspectFor(opened, link), files: [...opened.files.listed] };
    });
  } catch (error) {
    if (error instanceof UsageError) throw error;
    return stat(path) === undefined
      ? { damage: `cannot read the package: ${causeOf(error)}` }
      : { failure: causeOf(error) };
  }
}
