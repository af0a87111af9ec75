/** setuptools writes commands that name no module: they look their own name up in the distribution's metadata. */
import type { Context } from '../../method.js';

const LOADER = /\bload_entry_point\(\s*['"][^'"]*['"],\s*['"]\w+_scripts['"],\s*['"]([^'"]+)['"]/;
const TABLES = ['/usr/lib*/python3*/*-packages', '/usr/{lib,share}/*'].map(
  (folder) => `${folder}/*-info/entry_points.txt`,
);

/** The `module:function` of each command in the buildroot. */
export function entryPoints({ buildroot }: Context): Map<string, string> {
  const text = TABLES.flatMap((glob) => buildroot.glob(glob))
    .map((path) => buildroot.open(path)?.textSync() ?? '')
    .join('\n');
  const sections = text.split(/^(?=\[)/m).filter((section) => /^\[\w+_scripts\]/.test(section));
  return new Map(
    Array.from(sections.join('').matchAll(/^\s*(\S+?)\s*=\s*([\w.:]+)/gm), ([, name, module]) => [
      name!,
      module!,
    ]),
  );
}

export function entryPointOf(script: string): string | undefined {
  return LOADER.exec(script)?.[1];
}
