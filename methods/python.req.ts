import { Calls, Flow } from '../src/languages/flow/flow.js';
import { CERTIFICATES } from '../src/formats/certificates.js';
import { GIVES_UP } from '../src/languages/flow/reading.js';
import { catching } from '../src/languages/flow/walk.js';
import { handlerOf, wayToService } from '../src/languages/python/tree.js';
import { wordsOfCommand } from '../src/model/embedded-command.js';
import { Helpers, type Home, type Site, filled, pendingIn } from '../src/languages/python/helpers.js';
import type { Reference } from '../src/languages/python/mentions.js';
import { HOLE } from '../src/model/text.js';
import { absentSubmodule, lacksCompiled } from '../src/languages/python/absences.js';
import { Environments } from '../src/languages/python/environments.js';
import { entryPointOf, entryPoints } from '../src/languages/python/entry-points.js';
import {
  alternativesOf,
  distributionOf,
  isOptional,
  pythonModule,
  standardModule,
  topOf,
  wayTo,
} from '../src/languages/python/imports.js';
import { METADATA_FILE, Metadata, REQUIRES_FILE } from '../src/languages/python/metadata.js';
import { type PythonFile, readPython } from '../src/languages/python/module.js';
import { OwnModules, isInSiteFolder, moduleNameOf, nameWithin } from '../src/languages/python/own-modules.js';
import { requiringLines, roleOfModule } from '../src/languages/python/roles.js';
import {
  BEYOND_MINIMAL,
  isPython2,
  isStandard,
  removedIn,
} from '../src/languages/python/standard-library.js';
import {
  type Circumstance,
  type Context,
  type EmbeddedCommand,
  type InputFile,
  type Output,
  type Way,
  defineMethod,
} from '../src/method.js';
import { getOrCreate } from '../src/model/collections.js';
import { along } from '../src/model/facts.js';

const environments = (context: Context): Environments => new Environments(context);
const ownModules = (context: Context): OwnModules =>
  new OwnModules(context, (path) => context.shared(environments).holds(path));
const mayBeMinimal = ({ packageFormat, followsLoads, files }: Context): boolean =>
  packageFormat === 'deb' &&
  followsLoads &&
  files.some(({ interpreter }) => interpreter?.startsWith('python3'));
const allCalls = (): Calls => new Calls();
const allHelpers = (): Helpers => new Helpers();
const NO_PROGRAM = handlerOf('(?:OS|IO|Environment|FileNotFound)Error');
const NO_DOWNLOAD = handlerOf('(?:URL|OS|IO|SSL)Error');
const FOR_OLD_PYTHON = {
  type: 'suggests',
  explanation: 'it stands in for a module that an old Python 3 lacks',
} as const;

function reportMetadata(file: InputFile, out: Output): void {
  const { requirements, problems } = new Metadata(file.textSync(), file.path);
  out.role('metadata');
  const isForDebian = file.path.startsWith('/usr/lib/python3/dist-packages/');
  for (const { line, message } of problems) out.warn(message, { line });
  for (const { dependency, line, applies } of requirements) {
    if (applies === false) {
      out.skip(dependency, 'excluded', { line, explanation: 'it is for an extra or another platform' });
    } else {
      out.capability(dependency, { line, circumstances: applies ? [] : ['other-system'], provider: null });
      // Debian's packages provide no such capability.
      if (applies && isForDebian) {
        out.module([distributionOf(dependency)], {
          line,
          circumstances: ['listed'],
          tentative: true,
          cautious: true,
        });
      }
    }
  }
}

function reportImports({ imports, paths }: PythonFile, file: InputFile, out: Output, context: Context): void {
  const [modules, calls] = [context.shared(ownModules), context.shared(allCalls)];
  const { path } = file;
  const { environment, isCertain } = context.shared(environments).of(file) ?? {};
  const isInside = context.shared(environments).holds(path);
  const own = new Map(
    imports.map((one) => [one, modules.find(path, one.name, one.level, paths, environment?.folders)]),
  );
  if (environment?.original && isCertain && !isInside) {
    out.path(environment.original, {
      ifKnown: true,
      explanation: `${environment.prefix} has a copy of it, without its standard library`,
    });
  }
  for (const [one, files] of own) {
    const { line, around } = one;
    if (around.isDead) out.skip(one.name, 'foreign', { line });
    else {
      const absent =
        environment &&
        isCertain &&
        paths.length === 0 &&
        !isOptional(one) &&
        (one.level === 0 && files.length === 0
          ? lacksCompiled(topOf(one), environment, context.buildroot) && topOf(one)
          : absentSubmodule(one, path, files, context.buildroot));
      if (absent) {
        const cause = `The environment ${environment.prefix} lacks this file, so no dependency helps`;
        out.load(absent, { line, ...calls.place(path, around.flow, wayTo(one)), folders: [], cause });
      }
      if (
        !environment &&
        files.length === 0 &&
        one.level === 0 &&
        BEYOND_MINIMAL.has(topOf(one)) &&
        context.shared(mayBeMinimal)
      ) {
        const way = along(wayTo(one), { circumstances: isOptional(one) ? ['caught'] : [] });
        out.module([standardModule(topOf(one))], {
          line,
          ...calls.place(path, around.flow, way),
          tentative: true,
          explanation: 'it is imported',
        });
      }
      for (const loaded of files) {
        const way = along(wayTo(one), { circumstances: isOptional(one) ? ['caught'] : [] });
        const place = { line, ...calls.place(path, around.flow, way) };
        out.path(loaded, { ...place, unlessOwned: true });
        if (
          environment?.madeFor &&
          isCertain &&
          !isInside &&
          loaded === files[0] &&
          context.shared(environments).holds(loaded)
        ) {
          out.load(topOf(one), { ...place, own: loaded, madeFor: environment.madeFor });
        }
      }
    }
  }
  for (const one of environment ? [] : imports) {
    const version =
      one.level === 0 && own.get(one)!.length === 0 && !one.around.isDead ? removedIn(topOf(one)) : undefined;
    if (!version) continue;
    const way = along(one.around.flow.wayOfCode(), { circumstances: isOptional(one) ? ['caught'] : [] });
    const since = { package: 'python3', version };
    out.module([pythonModule(one)], {
      line: one.line,
      since,
      explanation: `Python lacks it since ${version}`,
      ...calls.place(path, one.around.flow, way),
    });
  }
  // What a standard library tries to import is its own business.
  if (environment?.standard && path.startsWith(`${environment.standard}/`) && !isInSiteFolder(path)) return;
  for (const { members, weak, isForOld } of alternativesOf(
    imports,
    (one) => one.level > 0 || own.get(one)!.length > 0,
  )) {
    const first = members[0]!;
    const circumstances: Circumstance[] = weak
      ? ['caught']
      : modules.liesBeside(path, first.name)
        ? ['own-copy']
        : [];
    const { within, ...way } = calls.place(path, first.around.flow, along(wayTo(first), { circumstances }));
    if (environment?.isIsolated && isCertain && (environment.standard || !isStandard(topOf(first)))) {
      const cause = `The environment ${environment.prefix} lacks it and does not see the system's modules, so no dependency helps`;
      if (paths.length === 0 && !isForOld) {
        out.load(topOf(first), { line: first.line, within, ...way, folders: [], cause });
      }
      continue;
    }
    const required = weak ? undefined : context.shared(requiringLines)(topOf(first));
    out.module(members.map(pythonModule), {
      line: first.line,
      within,
      ways: required ? [way, { steps: [required] }] : [way],
      explanation: weak ? 'its ImportError is caught' : 'it is imported',
      ...(isForOld ? FOR_OLD_PYTHON : {}),
      tentative: paths.length > 0 || isPython2(topOf(first)) || first.name.endsWith('.__main__'),
      cautious: first.name.endsWith('.__main__'),
    });
  }
}

function reportFamilies(
  { families, paths }: PythonFile,
  file: InputFile,
  out: Output,
  context: Context,
): void {
  const modules = context.shared(ownModules);
  for (const one of families) {
    const sites = context.shared(environments).of(file)?.environment.folders;
    const init =
      one.name === '' ? file.path : modules.find(file.path, one.name, one.level, paths, sites).at(-1);
    const members = init && (one.name === '' || init.endsWith('/__init__.py')) ? modules.membersOf(init) : [];
    for (const name of members) {
      const branches = [{ group: `${file.path}:${one.line}*`, name, of: members.length }];
      const choice: Way = isOptional(one)
        ? { circumstances: ['caught'] }
        : one.members === 'one'
          ? { circumstances: ['one-subcommand'], branches }
          : {};
      out.link(name, {
        line: one.line,
        ...context.shared(allCalls).place(file.path, one.around.flow, along(wayTo(one), choice)),
      });
    }
  }
}

function reportCommand(site: Site, command: EmbeddedCommand, cautious: boolean, context: Context): void {
  const { file, line, flow, way, probed } = site;
  const out = context.about(file);
  if (!/^\s*[^\s\uf8f0]/.test(wordsOfCommand(command)[0] ?? '')) {
    return out.skip('subprocess', 'dynamic', { line });
  }
  const explanation = way.circumstances?.includes('caught') ? 'its OSError is caught' : undefined;
  out.shell(command, {
    line,
    probed,
    explanation,
    cautious,
    ...context.shared(allCalls).place(file, flow, way),
  });
}

function reportCommands(python: PythonFile, file: InputFile, out: Output, context: Context): void {
  const [{ calls, handovers, probes, programs }, { path }] = [python, file];
  const helpers = context.shared(allHelpers);
  const probed = probes.filter(({ around }) => !around.isVital).map(({ name }) => name);
  for (const { name, line, around } of probes.filter(({ around }) => around.isVital)) {
    const place = context.shared(allCalls).place(path, around.flow, around.flow.wayOfCode());
    out.command(name, { line, explanation: GIVES_UP, ...place });
  }
  const siteOf = ({ line, around, isChosen }: PythonFile['calls' | 'handovers'][number]): Site => {
    const isCaught = catching(around, NO_PROGRAM) !== undefined;
    const circumstances: Circumstance[] = isCaught ? ['caught'] : isChosen ? ['setting'] : [];
    return { file: path, line, flow: around.flow, way: along(around.flow.way(), { circumstances }), probed };
  };
  for (const { line, around } of python.downloads) {
    const place = context.shared(allCalls).place(path, around.flow, wayToService(around, NO_DOWNLOAD));
    out.module([CERTIFICATES], {
      line,
      ...place,
      tentative: true,
      cautious: true,
      explanation: 'it downloads with https',
    });
  }
  if (programs.size > 0) helpers.constants.set(path, programs);
  if (python.stars.length > 0) {
    helpers.stars.set(
      path,
      python.stars.flatMap((star) => homeOf(star, python, file, context)?.[0] ?? []),
    );
  }
  for (const call of calls) {
    if (pendingIn(call.command)) {
      helpers.addCommand(
        siteOf(call),
        call.command,
        call.constant && homeOf(call.constant, python, file, context),
      );
    } else {
      reportCommand(
        siteOf(call),
        filled(call.command, () => HOLE),
        call.isInferred,
        context,
      );
    }
  }
  for (const call of handovers) {
    const home = homeOf(call.callee, python, file, context);
    if (home) helpers.addCall(siteOf(call), home, call.args);
  }
}

/** Where the package defines a name. */
function homeOf(
  { name, level }: Reference,
  { paths }: PythonFile,
  file: InputFile,
  context: Context,
): Home | undefined {
  if (level === undefined) return [file.path, name];
  const sites = context.shared(environments).of(file)?.environment.folders;
  const home = context.shared(ownModules).find(file.path, name, level, paths, sites).at(-1);
  return home === undefined ? undefined : [home, nameWithin(home, name)];
}

function noteCalls(python: PythonFile, file: InputFile, context: Context): void {
  const homes = new Map<string, Home | undefined>();
  for (const mention of python.mentions) {
    const { name, level, line, flow } = mention;
    const home = getOrCreate(homes, `${level}${name}`, () => homeOf(mention, python, file, context));
    if (home) context.shared(allCalls).add({ file: file.path, line, flow }, ...home);
  }
}

function reportEntryPoint(file: InputFile, out: Output, context: Context): void {
  const name = entryPointOf(file.textSync());
  const [module, part] = (name && context.shared(entryPoints).get(name)?.split(':')) || [];
  const paths = module ? context.shared(ownModules).find(file.path, module, 0, []) : [];
  for (const path of paths) out.path(path, { unlessOwned: true });
  if (part && paths.length > 0) {
    context
      .shared(allCalls)
      .add({ file: file.path, line: undefined, flow: Flow.start() }, paths.at(-1)!, part);
  }
}

export default defineMethod({
  run(file, out, context) {
    if (METADATA_FILE.test(file.path) || REQUIRES_FILE.test(file.path)) return reportMetadata(file, out);
    const name = moduleNameOf(file.path);
    if (name) out.role(roleOfModule(name), { name, shippedAs: ['python*-*'] });
    // These are only there to be found.
    if (file.kind === 'symlink' || file.kind === 'elf' || file.path.endsWith('/pyvenv.cfg')) return;
    const isScript = file.kind === 'script' && !isInSiteFolder(file.path);
    const python = readPython(file, isScript && !file.path.endsWith('.py'));
    reportImports(python, file, out, context);
    reportFamilies(python, file, out, context);
    reportCommands(python, file, out, context);
    noteCalls(python, file, context);
    if (isScript) reportEntryPoint(file, out, context);
  },
  finish(_out, context) {
    for (const site of context.shared(allHelpers).settle()) reportCommand(site, site.command, true, context);
    context.shared(allCalls).report(context);
  },
});
