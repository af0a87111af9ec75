/** Programs that run other programs, with the options that their manuals give. unwrap.ts reads this table. */

/** Options are parted by spaces. */
export interface Wrapper {
  /** Options that take a value. */
  values?: string;
  /** Short options whose value, if there is one, is attached. */
  attached?: string;
  /** Options with which it runs nothing, or runs it on another system. */
  inert?: string;
  /** It runs something only with one of these options. */
  only?: string;
  /** Options whose value is shell code. */
  code?: string;
  /** Options whose value is the program. The last that is listed wins. */
  program?: string;
  /** Options whose value is replaced by input. */
  placeholder?: string;
  /** The number of operands before the command. */
  operands?: number;
  /** NAME=VALUE may stand before the command. */
  assignments?: boolean;
  /** What the remaining arguments are. Default: a command. `script` is a shell's: code only after -c. */
  rest?: 'code' | 'script' | 'nothing';
  /** Options with which the remaining arguments are a command after all. */
  direct?: string;
  /** Each of these words starts a command, which `;` or `{} +` ends. */
  markers?: string;
}

const SHELL: Wrapper = { values: '-o -O --rcfile --init-file', inert: '-n', rest: 'script' };
const SU: Wrapper = {
  values: '-g -G -s -w --group --supp-group --shell --whitelist-environment',
  code: '-c --command --session-command',
  rest: 'nothing',
};
const PLAIN: Wrapper = {};
const AFTER_OPERAND: Wrapper = { operands: 1 };

export const WRAPPERS: ReadonlyMap<string, Wrapper> = new Map(
  Object.entries({
    // Shells
    sh: SHELL,
    ash: SHELL,
    dash: SHELL,
    bash: SHELL,

    // As another user
    sudo: {
      values:
        '-a -C -c -D -g -p -r -T -t -U -u --auth-type --chdir --close-from --command-timeout --group --login-class --other-user --prompt --role --type --user',
      inert: '-e -h -K -l -R -V -v --chroot --edit --host --list --remove-timestamp --validate',
      assignments: true,
    },
    doas: { values: '-a -u', inert: '-C -L' },
    su: SU,
    runuser: { ...SU, values: `${SU.values} -u --user`, direct: '-u --user' },
    sg: { operands: 1, code: '-c', rest: 'code' },
    pkexec: { values: '-u --user' },
    run0: {
      values: '-D -g -u --chdir --description --group --nice --property --setenv --slice --unit --user',
      inert: '--machine',
    },
    gosu: AFTER_OPERAND,
    'su-exec': AFTER_OPERAND,
    setuidgid: AFTER_OPERAND,
    chpst: { values: '-b -c -d -e -f -L -l -m -n -o -p -r -t -U -u', inert: '-/' },
    setpriv: {
      values:
        '--ambient-caps --apparmor-profile --bounding-set --egid --euid --groups --inh-caps --pdeathsig --regid --reuid --rgid --ruid --securebits --selinux-label',
      inert: '-d --dump',
    },
    fakeroot: { values: '-b -f -i -l -s --faked --fd-base --lib', inert: '-v' },

    // In another environment
    env: { values: '-a -C -u --argv0 --chdir --unset', code: '-S --split-string', assignments: true },
    unshare: {
      values:
        '-G -S -w --boottime --map-group --map-groups --map-user --map-users --monotonic --propagation --setgid --setgroups --setuid --wd',
      inert: '-R --root',
    },
    setarch: { operands: 1, inert: '--list' },
    linux32: PLAIN,
    linux64: PLAIN,
    stdbuf: { values: '-e -i -o --error --input --output' },
    unbuffer: PLAIN,
    eatmydata: PLAIN,
    nocache: { values: '-n' },
    faketime: { operands: 1, values: '-p --date-prog' },
    torsocks: { values: '-a -P -p -u --address --pass --port --user' },
    'ssh-agent': { values: '-a -E -O -P -t', inert: '-k' },
    'dbus-launch': { values: '--config-file' },
    'dbus-run-session': { values: '--config-file --dbus-daemon' },
    'xvfb-run': {
      values: '-e -f -n -p -s -w --auth-file --error-file --server-args --server-num --wait --xauth-protocol',
    },
    rlwrap: { values: '-b -C -D -e -f -g -H -l -M -O -P -q -S -s -t -w -z', attached: '-a -m -p' },
    script: { values: '-B -E -I -m -O -o -T', attached: '-t', code: '-c --command', rest: 'nothing' },

    // With another priority or limits
    nice: { values: '-n --adjustment' },
    ionice: { values: '-c -n --class --classdata', inert: '-P -p -u --pgid --pid --uid' },
    chrt: {
      operands: 1,
      values: '-D -P -T --sched-deadline --sched-period --sched-runtime',
      inert: '-m -p --max --pid',
    },
    taskset: { operands: 1, inert: '-p --pid' },
    numactl: {
      values: '-C -i -m -N -p --cpunodebind --interleave --membind --physcpubind --preferred',
      inert: '-H -s --hardware --show',
    },
    prlimit: {
      values: '-o --output',
      attached: '-c -d -e -f -i -l -m -n -q -r -s -t -u -v -x -y',
      inert: '-p --pid',
    },
    choom: { values: '-n --adjust', inert: '-p --pid' },
    timeout: { operands: 1, values: '-k -s --kill-after --signal' },

    // Detached, locked or as a service
    nohup: PLAIN,
    setsid: PLAIN,
    flock: { operands: 1, values: '-E -w --conflict-exit-code --timeout --wait', code: '-c --command' },
    lckdo: { operands: 1, values: '-E -W' },
    daemonize: { values: '-c -E -e -l -o -p -u' },
    'start-stop-daemon': {
      values:
        '-c -d -g -I -k -N -n -O -P -p -R -s -u --chdir --chuid --group --iosched --name --nicelevel --notify-timeout --output --pid --pidfile --ppid --procsched --retry --signal --umask --user',
      program: '-x --exec -a --startas',
      only: '-S --start',
      inert: '-r -t --chroot --test',
      rest: 'nothing',
    },
    'systemd-run': {
      values:
        '-E -p -u --description --gid --nice --on-active --on-boot --on-calendar --on-startup --on-unit-active --on-unit-inactive --path-property --property --service-type --setenv --slice --socket-property --timer-property --uid --unit --working-directory',
      inert: '-H -M --host --machine',
    },
    'systemd-inhibit': { values: '--mode --what --who --why', inert: '--list' },
    'systemd-cat': { values: '-p -t --identifier --level-prefix --priority --stderr-priority' },

    // Watched or measured
    time: { values: '-f -o --format --output' },
    watch: { values: '-n -q --equexit --interval', attached: '-d', rest: 'code', direct: '-x --exec' },
    strace: { values: '-a -b -E -e -I -O -o -P -p -S -s -u -X' },
    ltrace: { values: '-A -a -D -e -F -l -n -o -p -s -u -x' },
    valgrind: PLAIN,
    chronic: PLAIN,
    ifne: PLAIN,
    logsave: AFTER_OPERAND,

    // For each input
    xargs: {
      values:
        '-a -d -E -L -n -P -s --arg-file --delimiter --max-args --max-chars --max-procs --process-slot-var',
      attached: '-e -i -l',
      placeholder: '-I',
    },
    parallel: {
      values:
        '-a -C -d -I -j -L -N -n -P --arg-file --colsep --delay --delimiter --halt --joblog --jobs --max-args --results --retries --timeout',
      inert: '-S --sshlogin --sshloginfile',
      rest: 'code',
    },
    find: { markers: '-exec -execdir -ok -okdir' },
  } satisfies Record<string, Wrapper>),
);

/** The builtins that run a command have options too. */
export const EXEC: Wrapper = { values: '-a' };
