/** The Node.js that runs a file, and the add-ons that it loads. */
import { readElf } from '../../formats/elf/dynamic.js';
import { isForOtherLibc, machineOf } from '../../formats/elf/machines.js';
import type { Context, InputFile, LoadDetails } from '../../method.js';
import { COMMAND_FOLDERS, baseName, isInside } from '../../model/paths.js';
import { compareVersions } from '../../model/version.js';

const APPLICATION = /^(?:\/opt|\/usr(?:\/local)?\/(?:lib(?:64|exec)?|share))\/[^/]+(?=\/)/;

/** The built-in modules that a supported release may lack, with the first version that has each without a flag. */
export const RECENT_MODULES: ReadonlyMap<string, string> = new Map([
  ['node:sea', '20.12'],
  ['node:sqlite', '22.13'],
]);

/** The folders of the applications that bring their own node, and have no command that names the system's. */
export function closedApplications({ files, buildroot }: Context): string[] {
  const folders = files.flatMap(
    ({ path }) => (baseName(path) === 'node' && APPLICATION.exec(path)?.[0]) || [],
  );
  if (folders.length === 0) return [];
  const commands = COMMAND_FOLDERS.flatMap((folder) => buildroot.glob(`${folder}/*`)).flatMap(
    (path) => buildroot.open(path) ?? [],
  );
  const forSystem = commands.filter((file) =>
    /^#!\s*\/usr\/bin\/(?:env )?node/.test(Buffer.from(file.readSync(0, 32)).toString()),
  );
  return folders.filter((folder) => !forSystem.some(({ path }) => isInside(path, folder)));
}

/** The lowest version that a range such as `^18.17 || >=20` allows. */
export function lowestOf(range: unknown): string | undefined {
  const bounds = `${range}`
    .split('||')
    .map((part) => /^\s*(?:>=?|[~^=])?\s*v?(\d+(?:\.\d+){0,2})/.exec(part)?.[1] ?? '0');
  return (
    bounds
      .sort(compareVersions)[0]!
      .replace(/(?:\.0)+$/, '')
      .replace(/^0$/, '') || undefined
  );
}

export function nodeOfVersion(version: string): LoadDetails {
  const pattern = String.raw`^nodejs(?:\d+|\(engine\))? (?:\d+:)?([\d.]*\d)?`;
  return {
    capability: `nodejs(engine) >= ${version}`,
    folders: ['/usr/bin'],
    minimum: { runtime: 'Node.js', version, deb: `nodejs (>= ${version})`, pattern },
  };
}

/** The add-ons that can be loaded on the package's machine. */
export function nativeAddOns({ files, architecture }: Context): InputFile[] {
  const machine = machineOf(architecture ?? '') ?? machineOf(process.arch);
  return files.filter((file) => {
    try {
      const elf = file.kind === 'elf' && file.path.endsWith('.node') && file.parse(readElf);
      return elf && elf.machine === machine && !isForOtherLibc(elf) && !/musl|android/.test(file.path);
    } catch {
      return false; // The ELF method reports the damage.
    }
  });
}
