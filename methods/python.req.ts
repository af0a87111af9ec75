import { catching } from '../src/formats/python/blocks.js';
import { entryPointOf, entryPoints } from '../src/formats/python/entry-points.js';
import { alternativesOf, featureOf, isOptional, moduleOf } from '../src/formats/python/imports.js';
import { METADATA_FILE, Metadata, REQUIRES_FILE } from '../src/formats/python/metadata.js';
import { type PythonFile, readPython } from '../src/formats/python/module.js';
import { OwnModules, isInSiteFolder } from '../src/formats/python/own-modules.js';
import { type Context, type InputFile, type Output, defineMethod } from '../src/method.js';
import { doubtOfCommand } from '../src/model/embedded-command.js';
import { readCommand } from '../src/shell/index.js';

const ownModules = (context: Context): OwnModules => new OwnModules(context);
const FOR_OLD_PYTHON = {
  type: 'suggests',
  explanation: 'it stands in for a module that an old Python 3 lacks',
} as const;
const IN_MODULE = { need: 'feature', needReason: 'only a function of a module runs it' } as const;

function reportMetadata(file: InputFile, out: Output): void {
  const { requirements, problems } = new Metadata(file.textSync(), file.path);
  for (const { line, message } of problems) out.warn(message, { line });
  for (const { dependency, line, applies } of requirements) {
    if (applies === false) {
      out.skip(dependency, 'excluded', { line, explanation: 'it is for an extra or another platform' });
    } else out.capability(dependency, { line, weak: !applies, provider: null });
  }
}

function reportImports(
  { imports, paths }: PythonFile,
  file: InputFile,
  out: Output,
  context: Context,
  isScript: boolean,
): void {
  const own = new Map(
    imports.map((one) => [one, context.shared(ownModules).find(file.path, one.name, one.level, paths)]),
  );
  for (const [one, files] of own) {
    const { line, circumstance } = one;
    if (circumstance.isDead) out.skip(one.name, 'foreign', { line });
    else {
      for (const path of files) {
        out.path(path, {
          line,
          weak: isOptional(one),
          unlessOwned: true,
          ...featureOf(circumstance, isScript),
        });
      }
    }
  }
  for (const { members, weak, isForOld } of alternativesOf(
    imports,
    (one) => one.level > 0 || own.get(one)!.length > 0,
  )) {
    const { name, line, circumstance } = members[0]!;
    const explanation = weak ? 'its ImportError is caught' : 'it is imported';
    out.module(members.map(moduleOf), {
      line,
      weak,
      explanation,
      ...(isForOld ? FOR_OLD_PYTHON : {}),
      tentative: paths.length > 0,
      doubt: context.shared(ownModules).liesBeside(file.path, name)
        ? 'the package has a module of that name itself'
        : undefined,
      ...(weak ? {} : featureOf(circumstance, isScript)),
    });
  }
}

function reportCommands(
  { calls, probes }: PythonFile,
  file: InputFile,
  out: Output,
  context: Context,
  isScript: boolean,
): void {
  const probed = probes.filter(({ isFatal }) => !isFatal).map(({ name }) => name);
  for (const { name, isFatal, line, circumstance } of probes) {
    if (isFatal) {
      out.command(name, {
        line,
        explanation: 'the code gives up when it is missing',
        ...(circumstance.inFunction && !isScript ? IN_MODULE : {}),
      });
    }
  }
  for (const { command, line, circumstance } of calls) {
    const weak = catching(circumstance, /\b(?:OS|IO|Environment|FileNotFound)Error\b/) !== undefined;
    const need = weak
      ? { weak, explanation: 'its OSError is caught' }
      : (circumstance.inFunction || circumstance.isMain) && !isScript
        ? IN_MODULE
        : {};
    const doubt = doubtOfCommand(
      file,
      circumstance.isConditional || circumstance.after !== undefined,
      circumstance.inFunction,
    );
    if (command) readCommand(command, { file: file.path, line, probed, doubt, ...need }, context);
    else out.skip('subprocess', 'dynamic', { line });
  }
}

function reportEntryPoint(file: InputFile, out: Output, context: Context): void {
  const name = entryPointOf(file.textSync());
  const module = name && context.shared(entryPoints).get(name);
  for (const path of module ? context.shared(ownModules).find(file.path, module, 0, []) : []) {
    out.path(path, { unlessOwned: true });
  }
}

export default defineMethod({
  run(file, out, context) {
    if (METADATA_FILE.test(file.path) || REQUIRES_FILE.test(file.path)) return reportMetadata(file, out);
    // Links and compiled modules are only there to be found by imports.
    if (file.kind === 'symlink' || file.kind === 'elf') return;
    const isScript = file.kind === 'script' && !isInSiteFolder(file.path);
    const python = readPython(file);
    reportImports(python, file, out, context, isScript);
    reportCommands(python, file, out, context, isScript);
    if (isScript) reportEntryPoint(file, out, context);
  },
});
