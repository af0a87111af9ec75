/** reqprov's side of the rpmbuild plug-in: the table from which share/rpm/generator.lua answers rpm. */
import { groupBy } from '../../model/collections.js';
import { DEPENDENCY_TYPES, type Diagnostic } from '../../model/report.js';
import { printable } from '../../model/text.js';
import type { AnalyzeOptions } from '../../pipeline/options.js';
import { decide } from '../../pipeline/pipeline.js';
import { type Setup, openIndexes, setUp } from '../../pipeline/setup.js';
import type { Decision } from '../../policy/policy.js';
import { mergeDecisions } from '../../report/merge.js';
import { describeDiagnostic } from '../../report/trace.js';
import { resolveSubpackages, shareOut } from '../subpackages/spec-scan.js';
import type { Subpackage } from '../subpackages/subpackages.js';
import { hostCoverage } from './host-generators.js';
import { type Build, specOf } from './running-spec.js';

const PC_FILE = /\/(?:lib\w*|share)\/(?:[^/]+-linux-[^/]+\/)?pkgconfig\/[^/]+\.pc$/;

/** The generator that is replaced requires the program that reads .pc files, and other packages' builds rely on that. */
function pkgConfigItself(subpackage: Subpackage): Decision[] {
  const { contents, strays } = subpackage;
  const [method, type] = ['pkgconfig.req', 'requires'] as const;
  return [...contents.files.keys(), ...strays]
    .filter((file) => PC_FILE.test(file) && subpackage.offers(method, file))
    .map((file) => ({ type, use: { dependency: '/usr/bin/pkg-config', method, file } }))
    .filter(({ use }) => !subpackage.excludes(use, type) && !subpackage.owns(use.dependency));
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

/** An error about a file is in the table, and fails the build only if rpm packs that file. The others are returned. */
export async function generatorTable(
  options: AnalyzeOptions,
  build: Build,
): Promise<{ rows: string[]; diagnostics: Diagnostic[] }> {
  const { define, load } = build.rpmbuildArguments;
  const setup = await setUp({
    ...options,
    define: [...(options.define ?? []), ...define],
    load: [...(options.load ?? []), ...load],
    allowShell: true,
  });
  const indexes = await openIndexes(setup);
  const spec = await specOf(setup, build);
  const { files, ...shared } = await shareOut(setup, spec);
  const subpackages = shared.subpackages.filter(({ name, spec }) => spec.files ?? name === build.package);
  for (const subpackage of subpackages) {
    subpackage.strays = subpackage.spec.files ? shared.strays : new Set(files.files.keys());
  }
  for (const name of build.leftToRpm) leaveToRpm(name, subpackages, setup);
  const resolved = await resolveSubpackages(setup, indexes, { files }, subpackages);
  const host = { covers: await hostCoverage(resolved.uses, spec.engine, files) };
  const { packages, diagnostics } = decide(resolved, files, subpackages, setup, { indexes, host });
  const isAboutFile = ({ level, file }: Diagnostic): boolean =>
    level === 'error' && files.listed.has(file ?? '');
  const errors = groupBy(diagnostics.filter(isAboutFile), ({ file }) => file);
  const rows = subpackages.flatMap((one, at) => [
    ...rowsOf(one, packages[at]!.decisions.concat(pkgConfigItself(one)), errors),
  ]);
  return {
    rows: [...rows, 'end'],
    diagnostics: diagnostics.filter((diagnostic) => !isAboutFile(diagnostic)),
  };
}
