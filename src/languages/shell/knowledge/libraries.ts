/** The shell libraries of init scripts, which a build root seldom has. */
import { wordSet } from '../../../model/collections.js';
import type { Wrapper } from './wrappers.js';

const LSB = `start_daemon killproc pidofproc log_success_msg log_failure_msg log_warning_msg log_begin_msg
  log_daemon_msg log_progress_msg log_end_msg log_action_msg log_action_begin_msg log_action_cont_msg
  log_action_end_msg status_of_proc init_is_upstart`;
const RED_HAT = `action checkpid confirm daemon echo_failure echo_passed echo_success echo_warning failure is_false
  is_ignored_file is_true killproc passed pidfileofproc pidofproc start_daemon status stop_daemon strstr success warning`;

/** The functions that each defines, for when the host does not have it. */
export const LIBRARY_FUNCTIONS: ReadonlyMap<string, ReadonlySet<string>> = new Map([
  ['/lib/lsb/init-functions', wordSet(LSB)],
  ['/etc/rc.d/init.d/functions', wordSet(RED_HAT)],
  ['/etc/init.d/functions', wordSet(RED_HAT)],
  ['/etc/rc.status', wordSet('rc_active rc_check rc_exit rc_failed rc_reset rc_splash rc_status')],
]);

/** Those of their functions that run a command. */
export const LIBRARY_WRAPPERS: ReadonlyMap<string, Wrapper> = new Map<string, Wrapper>([
  ['daemon', { values: '--check --pidfile --user', plus: true, rest: 'code' }],
  [
    'start_daemon',
    { values: '-n -p --displayname --expect-user --lockfile --name --pidfile --set-user --user' },
  ],
  ['action', { operands: 1, isFunction: true }],
]);

/** All the functions of these have names that no program has, such as `db_get`. */
export const PREFIXED_LIBRARY = /\/debconf\/confmodule$|\/gettext\.sh$|\/dbconfig-common\//;

/** A path or a variable that names a file of settings, or a hidden one such as ~/.demo, which defines no functions. */
export const SETTINGS_FILE =
  /conf|cfg|default|setting|option|profile|env|vars|rc\b|\/\.\w[^/]*$|^\/(?:etc|run|var)\/(?!.*(?:func|lib))/i;

/** The library that has a helper. Only a name with an underscore is sure to be no program. */
export function libraryOf(name: string): string | undefined {
  return name.includes('_') ? [...LIBRARY_FUNCTIONS].find(([, names]) => names.has(name))?.[0] : undefined;
}
