/** reqprov's side of the rpmbuild plug-in: the table from which share/rpm/generator.lua answers rpm. */
import { setOf } from '../../core/job.js';
import type { Workspace } from '../../core/workspace.js';
import type { Observation } from '../../model/observation.js';
import { groupBy } from '../../model/collections.js';
import { DEPENDENCY_TYPES, type Diagnostic } from '../../model/report.js';
import { printable } from '../../model/text.js';
import type { AnalyzeOptions } from '../../pipeline/options.js';
import { decide } from '../../pipeline/pipeline.js';
import { type Setup, openIndexes, setUp } from '../../pipeline/setup.js';
import type { Decision } from '../../model/use.js';
import { mergeDecisions } from '../../report/merge.js';
import { describeDiagnostic } from '../../report/trace.js';
import { resolveSubpackages, shareOut } from '../subpackages/spec-scan.js';
import type { LoadedSpec } from '../subpackages/load-spec.js';
import { specScriptlets } from '../subpackages/spec-scriptlets.js';
import { type Subpackage, isOffToRpm } from '../subpackages/subpackages.js';
import { differences, lackingForScriptlets } from './build-log.js';
import { asOnHost, hostCoverage, pathsOfHost, stockResults } from './host-generators.js';
import { type Build, specOf } from './running-spec.js';

const PC_FILE = /\/(?:lib\w*|share)\/(?:[^/]+-linux-[^/]+\/)?pkgconfig\/[^/]+\.pc$/;

/** The generator that is replaced requires the program that reads .pc files, and other packages' builds rely on that. */
function pkgConfigItself(files: Workspace, isStock: (path: string) => boolean): Observation[] {
  return [...files.files.keys()]
    .filter((file) => PC_FILE.test(file))
    .map((file) => ({
      kind: 'capability',
      name: '/usr/bin/pkg-config',
      provider: null,
      method: 'pkgconfig.req',
      file,
      facts: { stated: { need: 'core' }, isStock: isStock(file) },
    }));
}

function leaveToRpm(name: string, subpackages: readonly Subpackage[], { options, messages }: Setup): void {
  const cause = `the spec redefines rpm's generator, which runs instead of the method ${name}`;
  options.log?.(1, `reqprov: ${cause}`);
  for (const subpackage of subpackages) {
    const wasOn = subpackage.methods.delete(`${name}.req`);
    subpackage.methods.delete(`${name}.prov`);
    if (!wasOn && subpackage.methods.size > 0) messages.warn(`${cause}, also in ${subpackage.name}`);
  }
}

function* rowsOf(
  subpackage: Subpackage,
  decisions: readonly Decision[],
  errors: Map<string | null, Diagnostic[]>,
): Generator<string> {
  const { name, contents, strays } = subpackage;
  // Only the files that are certain to be in the package can make another one's dependency needless.
  const whole = mergeDecisions(
    name,
    decisions.filter(({ use: { file } }) => file === null || contents.files.has(file)),
  );
  const kept = new Map(DEPENDENCY_TYPES.map((type) => [type, new Set(whole[type])]));
  // What a method says of no file in particular stands under the empty path.
  const byFile = groupBy(decisions, ({ use }) => use.file ?? '');
  for (const path of ['', ...contents.files.keys(), ...strays]) {
    const start = `${name}\t${path.replace(/[\\\t\n]/g, (char) => JSON.stringify(char).slice(1, -1))}\t`;
    const own = mergeDecisions(name, byFile.get(path) ?? []);
    yield `${start}\t`;
    for (const type of DEPENDENCY_TYPES) {
      for (const dependency of own[type] ?? []) {
        if (strays.has(path) || kept.get(type)!.has(dependency)) yield `${start}${type}\t${dependency}`;
      }
    }
    for (const error of errors.get(path) ?? []) {
      if (error.method === null || subpackage.offers(error.method, path)) {
        yield `${start}error\t${printable(describeDiagnostic(error))}`;
      }
    }
  }
}

async function subpackagesOf(
  setup: Setup,
  spec: LoadedSpec,
  build: Build,
): Promise<[Workspace, Subpackage[]]> {
  const { files, ...shared } = await shareOut(setup, spec);
  const subpackages = shared.subpackages.filter(({ name, spec }) => spec.files ?? name === build.package);
  for (const subpackage of subpackages) {
    subpackage.strays = subpackage.spec.files ? shared.strays : new Set(files.files.keys());
    for (const id of subpackage.methods) {
      if (isOffToRpm(subpackage.spec.rules[setOf(id) as 'req']?.text ?? '')) subpackage.methods.delete(id);
    }
  }
  for (const name of build.leftToRpm) leaveToRpm(name, subpackages, setup);
  return [files, subpackages];
}

export interface GeneratorTable {
  rows: string[];
  /** An error about a file is in the table, and fails the build only if rpm packs that file. These are the others. */
  diagnostics: Diagnostic[];
  /** For the build's log. */
  remarks: string[];
}

export async function generatorTable(options: AnalyzeOptions, build: Build): Promise<GeneratorTable> {
  const { define, load } = build.rpmbuildArguments;
  const setup = await setUp({
    ...options,
    define: [...(options.define ?? []), ...define],
    load: [...(options.load ?? []), ...load],
    allowShell: true,
  });
  const indexes = await openIndexes(setup);
  const spec = await specOf(setup, build);
  const [files, subpackages] = await subpackagesOf(setup, spec, build);
  const scriptlets = specScriptlets(setup.messages, subpackages, spec.path);
  const takes = pathsOfHost(spec.engine);
  const more = pkgConfigItself(files, (path) => takes('pkgconfig.req', path));
  const found = await resolveSubpackages(setup, indexes, { files, scriptlets }, subpackages, more);
  const resolved = { ...found, uses: found.uses.map((use) => asOnHost(use, takes)) };
  const host = { covers: await hostCoverage(resolved.uses, spec.engine, files, setup) };
  const stock = build.onlyReports ? await stockResults(setup, files, build) : undefined;
  const outcome = decide(resolved, files, subpackages, setup, { indexes, host });
  // rpm's own generators would have built the package, and they never read a scriptlet.
  const isHarmless = build.onlyReports || options.policy === 'safe';
  const diagnostics = outcome.diagnostics.map((one): Diagnostic =>
    isHarmless || (one.method && one.file === spec.path) ? { ...one, level: 'warning' } : one,
  );
  const isAboutFile = ({ level, file }: Diagnostic): boolean =>
    level === 'error' && files.listed.has(file ?? '');
  const errors = groupBy(diagnostics.filter(isAboutFile), ({ file }) => file);
  return {
    rows: [
      ...subpackages.flatMap((one, at) => [...rowsOf(one, outcome.packages[at]!.decisions, errors)]),
      'end',
    ],
    diagnostics: diagnostics.filter((diagnostic) => !isAboutFile(diagnostic)),
    remarks: subpackages.flatMap((one, at) => [
      ...(stock ? differences(one, outcome.packages[at]!, stock) : []),
      ...lackingForScriptlets(one, outcome.packages[at]!),
    ]),
  };
}
