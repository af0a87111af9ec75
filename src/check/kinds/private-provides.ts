import { folderOf } from '../../model/paths.js';
import type { Kind } from './kind.js';

export const privateProvides: Kind = {
  name: 'private-provides',
  summary: "An rpm provides a soname from outside the loader's folders.",
  find: ({ inspection: { privateLibraries, record } }) =>
    privateLibraries
      .filter(({ capability }) => record.provides.includes(capability))
      .map(({ capability, file }) => ({
        level: 'warning',
        dependency: capability,
        uses: [{ file, line: null, command: null }],
        reason:
          'the loader does not look there, so a package that gets this one for the library will not start',
        fix: [
          `%global __provides_exclude_from ^${folderOf(file)
            .replace(/[.+*?()[\]{}|^$]/g, '[$&]')
            .replaceAll('%', '%%')}/`,
        ],
      })),
};
