/** Finds and reads the spec that rpmbuild is building. */
import type { Setup } from '../../pipeline/setup.js';
import { stat } from '../../system/files.js';
import type { MacroEngine } from '../macros/engine.js';
import { engineFor } from '../macros/run-engine.js';
import { filesMatching } from '../macros/startup.js';
import { specPackage } from '../spec/reader.js';
import { type LoadedSpec, loadSpec } from '../subpackages/load-spec.js';
import type { RpmbuildArguments } from './rpmbuild-arguments.js';

export interface Build {
  /** The subpackage that rpm is asking about, and the name of its spec's main package. */
  package: string;
  mainPackage: string;
  /** The values that macros have in the running rpmbuild. */
  macros: Map<string, string>;
  rpmbuildArguments: RpmbuildArguments;
  /** The methods that stand back, as the spec has redefined the generator of rpm's that they replace. */
  leftToRpm: readonly string[];
  /** rpm's own generators make the package, and reqprov only says what it would change. */
  onlyReports: boolean;
}

/** rpm tells a generator neither the spec's path nor its tags. Of the likely files, it is the one with the right name. */
async function findSpec(
  setup: Setup,
  build: Build,
  prepareEngine: (engine: MacroEngine) => void,
): Promise<LoadedSpec | undefined> {
  const parsed = build.rpmbuildArguments;
  const named = build.macros.get('_reqprov_spec');
  if (named) return loadSpec(setup, named, parsed, prepareEngine);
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
    const spec = await loadSpec(setup, path, parsed, (engine) => {
      prepareEngine(engine);
      engine.settings.allowShell = isLikely;
    });
    if (spec.packages[0]!.name === build.mainPackage) return spec;
  }
  return undefined;
}

export async function specOf(setup: Setup, build: Build): Promise<LoadedSpec> {
  const { undefine } = build.rpmbuildArguments;
  const adopt = (engine: MacroEngine): void => build.macros.forEach((value, name) => engine.set(name, value));
  const found = await findSpec(setup, build, (engine) => {
    undefine.forEach((name) => engine.undefine(name));
    adopt(engine);
  });
  if (!found) {
    setup.messages.warn(
      'the spec was not found, so its AutoReq and AutoProv rules are not applied; name it with %_reqprov_spec',
    );
  }
  const spec = found ?? { packages: [], problems: [], path: '', engine: engineFor(setup) };
  adopt(spec.engine);
  // rpm has accepted the spec, so a fault in reading it is ours, and must not fail the build.
  for (const { line, message } of spec.problems) setup.messages.warn(message, spec.path, line);
  if (!spec.packages.some(({ name }) => name === build.package)) {
    if (found) {
      setup.messages.warn(
        `the package ${build.package} was not found in the spec, so it has the default rules`,
        spec.path,
      );
    }
    spec.packages.push(specPackage(build.package));
  }
  return spec;
}
