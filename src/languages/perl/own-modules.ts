/** Modules that a package holds without providing them: they have no `package` line of their name, or hide it. */
import type { InputFile } from '../../method.js';
import { groupBy } from '../../model/collections.js';
import { baseName } from '../../model/paths.js';
import { readPerl } from './module.js';

/** A folder of @INC. What lies below it is loaded by its whole path from there. */
const PUBLIC_FOLDER = /^.*\/perl(?:5|-base)?(?:\/(?:vendor|site)_perl)?(?:\/5\.[\d.]+)?\//;

/** The name by which any program can load the file. */
export function publicNameOf(path: string): string | undefined {
  const isPublic =
    path.endsWith('.pm') &&
    PUBLIC_FOLDER.test(path) &&
    !/\/auto\/share\/|\/tests?\/(?:.*\/)?perl5?\//.test(path);
  return isPublic ? path.replace(PUBLIC_FOLDER, '').slice(0, -3).replaceAll('/', '::') : undefined;
}

function provides(file: InputFile, name: string): boolean {
  // Most modules say so in their first lines, which spares reading them again.
  const head = Buffer.from(file.readSync(0, 512)).toString();
  return (
    file.path.endsWith('.pm') &&
    (head.includes(`package ${name};`) || file.parse(readPerl).packages.has(name))
  );
}

/** `Own/JSON.pm` is not `JSON`. */
function isLoadedAs(file: InputFile, name: string, path: string): boolean {
  if (!file.path.endsWith(`/${path}`)) return false;
  if (PUBLIC_FOLDER.test(file.path)) return file.path.replace(PUBLIC_FOLDER, '') === path;
  const { packages, held } = file.parse(readPerl);
  return ![...packages.keys(), ...held].some((other) => other.endsWith(`::${name}`));
}

export class OwnModules {
  private readonly byName: Map<string, InputFile[]>;
  private readonly known = new Map<string, string | undefined>();

  constructor(files: readonly InputFile[]) {
    this.byName = groupBy(files, ({ path }) => baseName(path));
  }

  /** The file that `path` loads, unless there is none or it provides the name. */
  unprovided(name: string, path: string): string | undefined {
    if (!this.known.has(name)) {
      const own = this.byName.get(baseName(path))?.filter((file) => isLoadedAs(file, name, path)) ?? [];
      this.known.set(name, own.some((file) => provides(file, name)) ? undefined : own[0]?.path);
    }
    return this.known.get(name);
  }
}
