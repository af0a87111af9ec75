/** reqprov's side of the rpmbuild plug-in: the table from which share/rpm/generator.lua answers rpm. */
import { groupBy } from '../../model/collections.js';
import { DEPENDENCY_TYPES, type Diagnostic, type Finding } from '../../model/report.js';
import { printable } from '../../model/text.js';
import { mergeFindings } from '../../report/merge.js';
import { describeDiagnostic } from '../../report/trace.js';
import type { MacroEngine } from '../macros/engine.js';
import { filesMatching } from '../macros/startup.js';
import type { RpmbuildArguments } from './rpmbuild-arguments.js';
import { stat } from '../../system/files.js';
import type { Analysis } from '../../pipeline/analysis.js';
import { withCaution } from './caution.js';
import { prepare } from '../../pipeline/file-list.js';
import type { AnalyzeOptions } from '../../pipeline/options.js';
import { engineFor } from '../attributes/rpm-support.js';
import { type LoadedSpec, analyseSubpackages, loadSpec, shareOut } from '../subpackages/spec-scan.js';
import type { Subpackage } from '../subpackages/subpackages.js';

/** The host's own generators give these, in the spelling that its other packages have. */
const HOSTS_OWN = /^\(*(?:python3dist|user|group|groupmember)\(/;

const PC_FILE = /\/(?:lib\w*|share)\/(?:[^/]+-linux-[^/]+\/)?pkgconfig\/[^/]+\.pc$/;

export interface Build {
  /** The subpackage that rpm is asking about, and the name of its spec's main package. */
  package: string;
  mainPackage: string;
  /** The values that macros have in the running rpmbuild. */
  macros: Map<string, string>;
  rpmbuildArguments: RpmbuildArguments;
  /** The methods that stand back, as the spec has redefined the generator of rpm's that they replace. */
  leftToRpm: readonly string[];
}

/** rpm tells a generator neither the spec's path nor its tags. Of the likely files, it is the one with the right name. */
async function findSpec(
  analysis: Analysis,
  build: Build,
  prepareEngine: (engine: MacroEngine) => void,
): Promise<LoadedSpec | undefined> {
  const parsed = build.rpmbuildArguments;
  const named = build.macros.get('_reqprov_spec');
  if (named) return loadSpec(analysis, named, parsed, prepareEngine);
  const folder = build.macros.get('_specdir') ?? '.';
  const given = parsed.operands.filter(
    (path) => stat(path)?.isFile() && !/\.(?:rpm|tar|t[gbx]z2?|tar\.\w+)$/.test(path),
  );
  // Other specs of the folder are strangers to this build, so their commands are not run.
  const others = filesMatching('*.spec', folder);
  for (const path of new Set([
    ...given,
    ...others.filter((other) => other.endsWith(`/${build.mainPackage}.spec`)),
    ...others,
  ])) {
    const isLikely = given.includes(path) || path.endsWith(`/${build.mainPackage}.spec`);
    const spec = await loadSpec(analysis, path, parsed, (engine) => {
      prepareEngine(engine);
      engine.settings.allowShell = isLikely;
    });
    if (spec.packages[0]!.name === build.mainPackage) return spec;
  }
  return undefined;
}

async function specOf(analysis: Analysis, build: Build): Promise<LoadedSpec> {
  const { undefine } = build.rpmbuildArguments;
  const adopt = (engine: MacroEngine): void => build.macros.forEach((value, name) => engine.set(name, value));
  const found = await findSpec(analysis, build, (engine) => {
    undefine.forEach((name) => engine.undefine(name));
    adopt(engine);
  });
  if (!found) {
    analysis.warn(
      'the spec was not found, so its AutoReq and AutoProv rules are not applied; name it with %_reqprov_spec',
    );
  }
  const spec = found ?? { packages: [], problems: [], path: '', engine: engineFor(analysis) };
  adopt(spec.engine);
  // rpm has accepted the spec, so a fault in reading it is ours, and must not fail the build.
  for (const { line, message } of spec.problems) analysis.warn(message, spec.path, line);
  for (const { tag, text, line } of spec.packages.flatMap(({ rules }) =>
    [rules.req ?? [], rules.prov ?? []].flat(),
  )) {
    if (/^n/i.test(text) && !/^no(?:ne)?$/i.test(text)) {
      analysis.warn(
        `rpm reads '${tag}: ${text}' as plain 'no' and runs no generator; write '${tag}: yes, ${text}'`,
        spec.path,
        line,
      );
    }
  }
  if (!spec.packages.some(({ name }) => name === build.package)) {
    if (found) {
      analysis.warn(
        `the package ${build.package} was not found in the spec, so it has the default rules`,
        spec.path,
      );
    }
    spec.packages.push({ name: build.package, rules: {}, provides: [], scriptlets: [] });
  }
  return spec;
}

/** The generator that is replaced requires the program that reads .pc files, and other packages' builds rely on that. */
function pkgConfigItself(subpackage: Subpackage): Finding[] {
  const { name, contents, strays } = subpackage;
  const method = 'pkgconfig.req';
  return [...contents.files.keys(), ...strays]
    .filter((file) => PC_FILE.test(file) && subpackage.offers(method, file))
    .map((file): Finding => ({
      type: 'requires',
      dependency: '/usr/bin/pkg-config',
      method,
      file,
      package: name,
    }))
    .filter((finding) => !subpackage.excludes(finding) && !subpackage.owns(finding.dependency));
}

function leaveToRpm(name: string, subpackages: readonly Subpackage[], analysis: Analysis): void {
  const cause = `the spec redefines rpm's generator, which runs instead of the method ${name}`;
  analysis.options.log?.(1, `reqprov: ${cause}`);
  for (const subpackage of subpackages) {
    const wasOn = subpackage.methods.delete(`${name}.req`);
    subpackage.methods.delete(`${name}.prov`);
    if (!wasOn && subpackage.methods.size > 0) analysis.warn(`${cause}, also in ${subpackage.name}`);
  }
}

function* rowsOf(
  subpackage: Subpackage,
  all: readonly Finding[],
  errors: Map<string | null, Diagnostic[]>,
): Generator<string> {
  const { name, contents, strays } = subpackage;
  const findings = all.filter((finding) => finding.package === name);
  // Only the files that are certain to be in the package can make another one's dependency needless.
  const whole = mergeFindings(
    name,
    findings.filter(({ file }) => file === null || contents.files.has(file)),
  );
  const kept = new Map(DEPENDENCY_TYPES.map((type) => [type, new Set(whole[type])]));
  // What a method says of no file in particular stands under the empty path.
  const byFile = groupBy(findings, ({ file }) => file ?? '');
  for (const path of ['', ...contents.files.keys(), ...strays]) {
    const start = `${name}\t${path.replace(/[\\\t\n]/g, (char) => JSON.stringify(char).slice(1, -1))}\t`;
    const own = mergeFindings(name, byFile.get(path) ?? []);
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
  const analysis = await prepare({
    ...options,
    define: [...(options.define ?? []), ...define],
    load: [...(options.load ?? []), ...load],
    allowShell: true,
  });
  const spec = await specOf(analysis, build);
  const shared = await shareOut(analysis, spec);
  const subpackages = shared.subpackages.filter(({ name, spec }) => spec.files ?? name === build.package);
  for (const subpackage of subpackages) {
    subpackage.strays = subpackage.spec.files ? shared.strays : new Set(analysis.workspace.files.keys());
  }
  for (const name of build.leftToRpm) leaveToRpm(name, subpackages, analysis);
  const { report, weighed } = await analyseSubpackages(analysis, subpackages);
  const own = (await withCaution(weighed, spec.engine, analysis.workspace)).filter(
    ({ method, dependency }) => !(/^(?:python|sysusers)\./.test(method) && HOSTS_OWN.test(dependency)),
  );
  const findings = own.concat(subpackages.flatMap(pkgConfigItself));
  const isAboutFile = ({ level, file }: Diagnostic): boolean =>
    level === 'error' && analysis.workspace.listed.has(file ?? '');
  const errors = groupBy(report.diagnostics.filter(isAboutFile), ({ file }) => file);
  return {
    rows: [...subpackages.flatMap((subpackage) => [...rowsOf(subpackage, findings, errors)]), 'end'],
    diagnostics: report.diagnostics.filter((diagnostic) => !isAboutFile(diagnostic)),
  };
}
