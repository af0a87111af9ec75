import type { Found, Kind } from './kind.js';

export const unchecked: Kind = {
  name: 'unchecked',
  find({ inspection: { unknown, format, record }, packages: { universe }, installation }): Found[] {
    if (unknown) {
      const [dependency, what] =
        unknown === 'format'
          ? [format, `${format} packages`]
          : [record.architecture, `packages for ${record.architecture}`];
      const reason = `no index knows ${what}, so what it needs was not checked. Name a repository that has them: ${universe.dialect.indexAdvice}`;
      return [{ level: 'warning', dependency, reason }];
    }
    const reason =
      'the search for a way to install it was given up at its limit, so its relations may contradict each other';
    return installation === 'unknown' ? [{ level: 'warning', dependency: 'relations', reason }] : [];
  },
};
