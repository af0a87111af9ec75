import { capabilityOf } from '../src/formats/elf/capabilities.js';
import { type ElfInfo, readElf } from '../src/formats/elf/dynamic.js';
import { importedSymbols, interpreterOf, mentionedSonames } from '../src/formats/elf/imports.js';
import { Loader, PUBLIC_LIBRARY, runFolders } from '../src/formats/elf/loader.js';
import { isForOtherLibc, machineOf, standardFolders } from '../src/formats/elf/machines.js';
import { type Context, type InputFile, type LoadDetails, type Output, defineMethod } from '../src/method.js';
import { oneOf } from '../src/model/dependency.js';
import { folderOf, tidyPath } from '../src/model/paths.js';
import { COMPILED_GAP } from '../src/model/use.js';

const DLOPEN_TYPES = { required: 'requires', recommended: 'recommends', suggested: 'suggests' } as const;
/** The compiled part of a module is loaded with it, by code that is not followed. */
const EXTENSION = /\/perl5?\/(?:.*\/)?auto\/.+\.so$/;
/** It comes with the C library, which the program names too. */
const USUAL_INTERPRETER = /^\/lib(?:32|64|x32)?\/ld(?:-linux[\w-]*|64)?\.so\.\d$/;

const RUNS_PROGRAM = /^(?:f?exec[lv]p?e?|system|popen|posix_spawnp?|g_spawn_\w+|g_subprocess_new\w*)$/;

const loaderOf = (context: Context): Loader => new Loader(context);
const nativeMachine = ({ architecture }: Context): number | undefined =>
  architecture === undefined ? undefined : (machineOf(architecture) ?? machineOf(process.arch));

/** Each library as the loader finds it, with the symbols that are taken from it. */
function reportLoads(
  file: InputFile,
  elf: ElfInfo,
  folders: readonly string[],
  out: Output,
  context: Context,
): void {
  const loader = context.shared(loaderOf);
  const imported = importedSymbols(file, elf);
  for (const name of new Set([...elf.needed, ...elf.versionsNeeded.map(({ library }) => library)])) {
    const searches = loader.searches(file.path, name);
    for (const { search, starts } of searches.length > 0 ? searches : [{ search: { folders }, starts: [] }]) {
      const ways = searches.length > 1 ? starts.map((start) => ({ steps: [{ file: start }] })) : undefined;
      const defined = search.own === undefined ? undefined : loader.infoOf(search.own)?.versionsDefined;
      for (const { version, index } of [
        { version: undefined, index: 0 },
        ...elf.versionsNeeded.filter(({ library }) => library === name),
      ]) {
        // The loader only warns of a library that has no versions at all.
        const isTooOld = version && defined?.length && !defined.some((one) => one.version === version);
        const outcome: LoadDetails = isTooOld
          ? { folders: [], cause: `The package's own ${search.own} lacks the version ${version}` }
          : { ...search, variable: search.folders?.length ? 'LD_LIBRARY_PATH' : undefined };
        const symbols = search.own
          ? undefined
          : imported.get(index)!.map((symbol) => `${symbol}@${version ?? 'Base'}`);
        out.load(name, {
          ...outcome,
          manner: 'linked',
          stock: true,
          capability: capabilityOf(elf, name, version),
          version,
          symbols,
          ways,
        });
      }
    }
  }
  const interpreter = interpreterOf(file, elf);
  if (interpreter?.startsWith('/') && !USUAL_INTERPRETER.test(interpreter) && !elf.soname) {
    out.load(interpreter, { manner: 'run' });
  }
  const symbols = [...imported.values()].flat();
  // Go makes its system calls itself. Its linker puts a note with the build's ID into the first page.
  if (
    symbols.some((name) => RUNS_PROGRAM.test(name)) ||
    Buffer.from(file.readSync(0, 4096)).includes('\x04\0\0\0Go\0\0')
  ) {
    out.gap(COMPILED_GAP, { byNature: true });
  }
  if (!symbols.includes('dlopen')) return;
  const named = [elf.soname, ...elf.needed, ...elf.dlopened.flatMap(({ sonames }) => sonames)];
  for (const name of mentionedSonames(file, elf)) {
    if (named.includes(name) || loader.copiesOf(name, elf).length > 0) continue;
    out.load(name, {
      folders,
      circumstances: ['on-demand'],
      explanation: 'it calls dlopen, and holds this name',
    });
  }
}

export default defineMethod({
  run(file, out, context) {
    const elf = file.parse(readElf);
    if (isForOtherLibc(elf) || elf.machine !== (context.shared(nativeMachine) ?? elf.machine)) {
      out.role('foreign');
    } else if (PUBLIC_LIBRARY.test(file.path) || EXTENSION.test(file.path)) out.role('library');
    // As in rpm, taking the executable bit from a program turns its requirements off. A library needs no such bit.
    if (elf.hasInterpreter && !file.executable) return out.note('is a program but is not executable (skip)');

    const own = runFolders(elf, folderOf(file.path)).map(tidyPath);
    const folders = own.length > 0 ? [...own, ...standardFolders(elf)] : standardFolders(elf);
    const need = (library: string, version?: string): void => {
      const capability = capabilityOf(elf, library, version);
      if (capability) out.load(library, { capability, folders, manner: 'linked', stock: true });
    };
    if (context.followsLoads) reportLoads(file, elf, folders, out, context);
    else {
      for (const library of elf.needed) need(library);
      for (const { library, version } of elf.versionsNeeded) need(library, version);
    }
    for (const { sonames, priority, feature } of elf.dlopened) {
      const named = sonames.filter((soname) => capabilityOf(elf, soname));
      const dependency = oneOf(named.map((soname) => capabilityOf(elf, soname)!));
      const explanation = `.note.dlopen calls it ${priority}${feature ? ` for ${feature}` : ''}`;
      for (const soname of named) {
        out.capability(dependency, {
          type: DLOPEN_TYPES[priority],
          explanation,
          provider: { file: soname, folders },
        });
      }
    }
    if (elf.hasOnlyGnuHash) out.capability('rtld(GNU_HASH)', { provider: null, stock: true });
  },
});
