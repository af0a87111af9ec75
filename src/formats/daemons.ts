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
  'system bus': { debian: '(default-dbus-system-bus or dbus-system-bus)' },
  'session bus': { debian: '(default-dbus-session-bus or dbus-session-bus)' },
  logrotate: {
    debian: 'logrotate',
    fedora: 'logrotate',
    rhel: 'logrotate',
    suse: 'logrotate',
    altlinux: 'logrotate',
  },
};

/** The package that acts on a kind of file, or runs a bus. Undefined unless its name on the target is known. */
export function daemonOf(kind: keyof typeof DAEMONS, target: Distribution | undefined): string | undefined {
  return target && Object.entries(DAEMONS[kind]).find(([family]) => isKindOf(target, family))?.[1];
}
