import { type Distribution, isKindOf } from '../model/distribution.js';

/** What each family's packaging rules say to depend on. */
const DAEMONS = {
  cron: {
    debian: '(cron or cron-daemon)',
    fedora: 'crontabs',
    rhel: 'crontabs',
    suse: 'cron',
    altlinux: 'crontabs',
  },
  logrotate: {
    debian: 'logrotate',
    fedora: 'logrotate',
    rhel: 'logrotate',
    suse: 'logrotate',
    altlinux: 'logrotate',
  },
};

/** The package that acts on a kind of file. Undefined unless its name on the target is known. */
export function daemonOf(kind: keyof typeof DAEMONS, target: Distribution | undefined): string | undefined {
  return target && Object.entries(DAEMONS[kind]).find(([family]) => isKindOf(target, family))?.[1];
}
