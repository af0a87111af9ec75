import { Calls, Flow } from '../src/formats/flow.js';
import { catching } from '../src/formats/python/blocks.js';
import { entryPointOf, entryPoints } from '../src/formats/python/entry-points.js';
import { alternativesOf, isOptional, moduleOf, topOf, wayTo } from '../src/formats/python/imports.js';
import { METADATA_FILE, Metadata, REQUIRES_FILE } from '../src/formats/python/metadata.js';
import { type PythonFile, readPython } from '../src/formats/python/module.js';
import { OwnModules, isInSiteFolder, moduleNameOf, nameWithin } from '../src/formats/python/own-modules.js';
import { requiringLines, roleOfModule } from '../src/formats/python/roles.js';
import { type Circumstance, type Context, type InputFile, type Output, defineMethod } from '../src/method.js';
import { getOrCreate } from '../src/model/collections.js';
import { along } from '../src/model/facts.js';

const ownModules = (context: Context): OwnModules => new OwnModules(context);
const allCalls = (): Calls => new Calls();
const FOR_OLD_PYTHON = {
  type: 'suggests',
  explanation: 'it stands in for a module that an old Python 3 lacks',
} as const;

function reportMetadata(file: InputFile, out: Output): void {
  const { requirements, problems } = new Metadata(file.textSync(), file.path);
  out.role('metadata');
  for (const { line, message } of problems) out.warn(message, { line });
  for (const { dependency, line, applies } of requirements) {
    if (applies === false) {
      out.skip(dependency, 'excluded', { line, explanation: 'it is for an extra or another platform' });
    } else {
      out.capability(dependency, { line, circumstances: applies ? [] : ['other-system'], provider: null });
    }
  }
}

function reportImports(
  { imports, paths }: PythonFile,
  { path }: InputFile,
  out: Output,
  context: Context,
): void {
  const [modules, calls] = [context.shared(ownModules), context.shared(allCalls)];
  const own = new Map(imports.map((one) => [one, modules.find(path, one.name, one.level, paths)]));
  for (const [one, files] of own) {
    const { line, around } = one;
    if (around.isDead) out.skip(one.name, 'foreign', { line });
    else {
      for (const loaded of files) {
        const way = along(wayTo(one), { circumstances: isOptional(one) ? ['caught'] : [] });
        out.path(loaded, { line, unlessOwned: true, ...calls.place(path, around.flow, way) });
      }
    }
  }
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
    const required = weak ? undefined : context.shared(requiringLines)(topOf(first));
    out.module(members.map(moduleOf), {
      line: first.line,
      within,
      ways: required ? [way, { steps: [required] }] : [way],
      explanation: weak ? 'its ImportError is caught' : 'it is imported',
      ...(isForOld ? FOR_OLD_PYTHON : {}),
      tentative: paths.length > 0,
    });
  }
}

function reportCommands(
  { calls, probes }: PythonFile,
  { path }: InputFile,
  out: Output,
  context: Context,
): void {
  const functions = context.shared(allCalls);
  const probed = probes.filter(({ isFatal }) => !isFatal).map(({ name }) => name);
  for (const { name, line, around } of probes.filter(({ isFatal }) => isFatal)) {
    const place = functions.place(path, around.flow, around.flow.wayOfCode());
    out.command(name, { line, explanation: 'the code gives up when it is missing', ...place });
  }
  for (const { command, line, around } of calls) {
    const isCaught = catching(around, /\b(?:OS|IO|Environment|FileNotFound)Error\b/) !== undefined;
    const place = functions.place(
      path,
      around.flow,
      along(around.flow.way(), { circumstances: isCaught ? ['caught'] : [] }),
    );
    if (command) {
      out.shell(command, {
        line,
        probed,
        explanation: isCaught ? 'its OSError is caught' : undefined,
        ...place,
      });
    } else out.skip('subprocess', 'dynamic', { line });
  }
}

function noteCalls({ mentions, paths }: PythonFile, { path }: InputFile, context: Context): void {
  const homes = new Map<string, string | undefined>();
  for (const { name, level, line, flow } of mentions) {
    const home =
      level === undefined
        ? path
        : getOrCreate(homes, `${level}${name}`, () =>
            context.shared(ownModules).find(path, name, level, paths).at(-1),
          );
    if (home) {
      context
        .shared(allCalls)
        .add({ file: path, line, flow }, home, level === undefined ? name : nameWithin(home, name));
    }
  }
}

function reportEntryPoint(file: InputFile, out: Output, context: Context): void {
  const name = entryPointOf(file.textSync());
  const [module, part] = (name && context.shared(entryPoints).get(name)?.split(':')) || [];
  const paths = module ? context.shared(ownModules).find(file.path, module, 0, []) : [];
  for (const path of paths) out.path(path, { unlessOwned: true });
  if (part && paths.length > 0) {
    context.shared(allCalls).add({ file: file.path, line: undefined, flow: new Flow() }, paths.at(-1)!, part);
  }
}

export default defineMethod({
  run(file, out, context) {
    if (METADATA_FILE.test(file.path) || REQUIRES_FILE.test(file.path)) return reportMetadata(file, out);
    const name = moduleNameOf(file.path);
    if (name) out.role(roleOfModule(name), { name, shippedAs: ['python*-*'] });
    // Links and compiled modules are only there to be found by imports.
    if (file.kind === 'symlink' || file.kind === 'elf') return;
    const isScript = file.kind === 'script' && !isInSiteFolder(file.path);
    const python = readPython(file, isScript && !file.path.endsWith('.py'));
    reportImports(python, file, out, context);
    reportCommands(python, file, out, context);
    noteCalls(python, file, context);
    if (isScript) reportEntryPoint(file, out, context);
  },
  finish: (_out, context) => context.shared(allCalls).report(context),
});
