import type { Kind } from './kind.js';

/** It adds to the filter that the spec has so far, and matches the soname with any symbol version. */
function filterLine(macro: string, capability: string): string {
  const soname = capability.split('(')[0]!.replace(/[.+*?{}|$]/g, '[$&]');
  return `%global ${macro} %{?${macro}:%{${macro}}|}^${soname}([(]|$)`;
}

export const privateProvides: Kind = {
  name: 'private-provides',
  find: ({ inspection: { privateLibraries, record } }) =>
    privateLibraries
      .filter(({ capability }) => record.provides.includes(capability))
      .map(({ capability, file }) => ({
        level: 'warning',
        dependency: capability,
        uses: [{ file, line: null, command: null }],
        reason:
          'the loader does not look there, so a package that gets this one for the library will not start',
        // Without the provide, the package's own requirement on the library could not be met.
        fix: ['provides', 'requires'].map((type) => filterLine(`__${type}_exclude`, capability)),
      })),
};
