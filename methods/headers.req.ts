import { includesOf, isStandard } from '../src/formats/c-header.js';
import { type Context, defineMethod } from '../src/method.js';
import { groupBy } from '../src/model/collections.js';
import { baseName, folderOf, tidyPath } from '../src/model/paths.js';

const FOLDERS = ['/usr/include', '/usr/include/*-linux-*'];

const byName = ({ files }: Context): Map<string, string[]> =>
  groupBy(
    files.map(({ path }) => path),
    baseName,
  );

export default defineMethod({
  cautious: true,
  run(file, out, context) {
    const name = file.path.replace(/^\/usr\/include\/(?:[^/]+-linux-[^/]+\/)?|\.\w+$/g, '');
    out.role('module', { name, shippedAs: ['*-dev', '*-devel'] });
    if (file.kind === 'symlink') return;
    for (const { name, line } of includesOf(file.textSync())) {
      const beside = tidyPath(`${folderOf(file.path)}/${name}`);
      // Any folder of the package may be one that its users name with -I.
      const own = context.isListed(beside)
        ? beside
        : context
            .shared(byName)
            .get(baseName(name))
            ?.find((path) => path.endsWith(`/${name}`));
      if (own) out.link(own, { line });
      else if (!isStandard(name) && !name.startsWith('.')) {
        // One that is not in the compiler's own folders is found through pkg-config, whose file names its package.
        out.module([{ name, files: [name], folders: FOLDERS }], {
          line,
          tentative: true,
          explanation: 'it is included',
        });
      }
    }
  },
});
