import { readElf } from '../src/formats/elf/dynamic.js';
import { type QtVersion, qmlModule, parseQml } from '../src/formats/qml.js';
import { type Context, defineMethod } from '../src/method.js';
import { folderOf, tidyPath } from '../src/model/paths.js';

const IN_SYSTEM = /\/qt(\d)\/qml\/(.+)\/[^/]+$/;

function ownModules({ files }: Context): Set<string | undefined> {
  const lists = files.filter(({ path }) => path.endsWith('/qmldir'));
  return new Set(lists.map((file) => /^\s*module\s+([\w.]+)/m.exec(file.textSync())?.[1]));
}

/** The Qt that the package's programs link, or else both. */
function linkedQt({ buildroot }: Context): QtVersion[] {
  const programs = ['/usr/bin/*', '/usr/games/*', '/opt/*/*', '/opt/*/bin/*'].flatMap((glob) =>
    buildroot.glob(glob),
  );
  const needed = programs.flatMap((path) => {
    try {
      const file = buildroot.open(path);
      return file?.kind === 'elf' ? readElf(file).needed : [];
    } catch {
      return []; // The elf method says what is wrong with it.
    }
  });
  const linked = ([5, 6] as const).filter((qt) => needed.some((name) => name.startsWith(`libQt${qt}`)));
  return linked.length > 0 ? linked : [5, 6];
}

export default defineMethod({
  cautious: true,
  run(file, out, context) {
    if (file.path.endsWith('/qmldir')) return;
    const { imports, types } = parseQml(file.textSync());
    const [, home, module] = IN_SYSTEM.exec(file.path) ?? [];
    if (module) out.role('module', { name: module.replace(/\.\d+/g, ''), shippedAs: ['qml*-module-*'] });
    // Only Qt 6 lets an import go without a version.
    const isNew = imports.some(
      ({ isPath, version }) => !isPath && (version === undefined || version.startsWith('6')),
    );
    const versions = home ? [Number(home) as QtVersion] : isNew ? [6 as const] : context.shared(linkedQt);
    const folders = [folderOf(file.path)];
    for (const one of imports) {
      if (one.isPath) folders.push(tidyPath(`${folders[0]}/${one.name}`));
      else if (!context.shared(ownModules).has(one.name)) {
        // A program may register a module itself, so one that no index has is not missed.
        out.module(
          versions.map((qt) => qmlModule(one, qt)),
          { line: one.line, tentative: true, explanation: 'it is imported' },
        );
      }
    }
    for (const [type, line] of types) {
      const own = folders.map((folder) => `${folder}/${type}.qml`).find((path) => context.isListed(path));
      if (own) out.link(own, { line });
    }
  },
});
