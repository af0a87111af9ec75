/** Programs that run other programs, with the options that their manuals give. */

/** A list of options or words is parted by white space. */
export interface Wrapper {
  /** Options that take a value. */
  values?: string;
  /** Short options whose value, if there is one, is attached. */
  attached?: string;
  /** Long options without a value, where they could be taken for the abbreviation of one that has. */
  flags?: string;
  /** Options with which it runs nothing, or runs it on another system. */
  inert?: string;
  /** It runs something only with one of these options. */
  only?: string;
  /** Options whose value is shell code. */
  code?: string;
  /** Options whose value is the program. The last that is listed wins. */
  program?: string;
  /** Options whose value is a further program, perhaps with arguments. */
  helpers?: string;
  /** Further programs, and the options or file suffixes that mean each. */
  implies?: Record<string, string>;
  /** `when` one of these options is given, the suffix `of` this option's value counts. */
  bySuffix?: { when: string; of: string };
  /** Options whose value is replaced by input. */
  placeholder?: string;
  /** The number of operands before the command. */
  operands?: number;
  /** The operand may be left out: it is there if it is the `first` argument, or has this form. */
  optionalOperand?: 'first' | RegExp;
  /** NAME=VALUE may stand before the command. */
  assignments?: boolean;
  /**
   * What the remaining arguments are; by default a command. `either` is code if it is one argument. `script` is a
   * shell's: code only after -c.
   */
  rest?: 'code' | 'either' | 'script' | 'awk' | 'nothing';
  /** Options with which the remaining arguments are a command after all. */
  direct?: string;
  /** Each of these words ends the options. */
  starts?: string;
  /** Each of these words ends the code. */
  ends?: string;
  /** Each of these words starts a command, which `;` or `{} +` ends. */
  markers?: string;
  /** It runs something only after one of these words. */
  subcommands?: Record<string, Wrapper>;
  /** Its subcommands may be cut short. */
  abbreviates?: boolean;
  /** Its long options have one dash. */
  singleDash?: boolean;
  /** Its options may begin with `+`. */
  plus?: boolean;
  /** A first argument without a dash is a row of options. */
  bundles?: boolean;
  /** It has a job of its own, and is no prefix for a command. */
  isTool?: boolean;
  /** It may be any of the implementations of awk. */
  isAnyAwk?: boolean;
  /** It is a shell function, and so can call one. */
  isFunction?: boolean;
}

const PLAIN: Wrapper = {};
const AFTER_OPERAND: Wrapper = { operands: 1 };
const SHELL: Wrapper = { values: '-o -O --rcfile --init-file', inert: '-n', plus: true, rest: 'script' };
const SU: Wrapper = {
  values: '-g -G -w --group --supp-group --whitelist-environment',
  helpers: '-s --shell',
  code: '-c --command --session-command',
  rest: 'nothing',
};
const PARALLEL: Wrapper = {
  values: `-a -C -d -E -I -j -J -L -N -n -P -s --arg-file --arg-file-sep --arg-sep --basefile --basenameextensionreplace
    --basenamereplace --bf --bin --block --block-size --block-timeout --colsep --compress-program --ctagstring
    --decompress-program --delay --delimiter --dirnamereplace --env --extensionreplace --filter --group-by --halt
    --halt-on-error --header --id --joblog --jobs --limit --load --max-args --max-chars --max-procs --max-replace-args
    --memfree --memsuspend --nice --parens --process-slot-var --profile --recend --recstart --res --results --retries
    --return --rpl --semaphore-name --semaphore-timeout --semaphorename --semaphoretimeout --seqreplace --shard
    --slotreplace --sql-and-worker --sql-master --sql-worker --st --tag-string --tagstring --tempdir --template
    --term-seq --termseq --timeout --tmpdir --total-jobs --trim --wd --work-dir --workdir
    --bner --bnr --bt --dnr --er --jl --minversion --rsync-opts --sql --ssh --ssh-delay --tf --tmpl --total --transferfile --trc`,
  attached: '-e -i -l',
  flags: '--compress --ctag --group --semaphore --tag',
  inert: '-S --dry-run --dryrun --slf --sshlogin --sshloginfile',
  rest: 'code',
  ends: '::: :::+ :::: ::::+',
};
const AWK: Wrapper = {
  values: '-F -v -W --assign --field-separator',
  inert: '-f --file',
  rest: 'awk',
  isTool: true,
};
/** The command is all that follows `-e`; a single argument is shell code. */
const XTERM: Wrapper = { starts: '-e', singleDash: true, rest: 'nothing', direct: '-e', isTool: true };
/** `-e` takes a string, and `-x` or `--` all that follows. */
const VTE: Wrapper = {
  code: '-e --command',
  starts: '-x --execute --',
  direct: '-x --execute --',
  rest: 'nothing',
  isTool: true,
};
const STARTPROC: Wrapper = { values: '-g -i -l -n -p -t -T -u -W', inert: '-c', plus: true };
const tool = (helpers: string, values?: string): Wrapper => ({
  helpers,
  values,
  rest: 'nothing',
  isTool: true,
});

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
      flags: '--login',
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
    'su-to-root': { values: '-p', code: '-c', rest: 'nothing' },
    gosu: AFTER_OPERAND,
    'su-exec': AFTER_OPERAND,
    setuidgid: AFTER_OPERAND,
    envuidgid: AFTER_OPERAND,
    chpst: { values: '-b -c -d -e -f -L -l -m -n -o -p -r -t -U -u', inert: '-/' },
    setpriv: {
      values:
        '--ambient-caps --apparmor-profile --bounding-set --egid --euid --groups --inh-caps --pdeathsig --regid --reuid --rgid --ruid --securebits --selinux-label',
      inert: '-d --dump',
    },
    fakeroot: { values: '-b -i -l -s --fd-base --lib', helpers: '-f --faked', inert: '-v' },
    runcon: { values: '-l -r -t -u --range --role --type --user', operands: 1, optionalOperand: 'first' },
    'aa-exec': { values: '-n -p --namespace --profile' },
    sshpass: { values: '-d -f -P -p', inert: '-h -V' },

    // In another environment
    env: { values: '-a -C -u --argv0 --chdir --unset', code: '-S --split-string', assignments: true },
    unshare: {
      values:
        '-G -S -w --boottime --map-group --map-groups --map-user --map-users --monotonic --propagation --setgid --setgroups --setuid --wd',
      inert: '-R --root',
    },
    nsenter: {
      values: '-G -S -t -W --setgid --setuid --target --wdns',
      attached: '-C -i -n -p -T -U -u -w',
      flags: '--wd',
      inert: '-a -m -r --all --mount --root',
    },
    ip: {
      values: '-b -batch -f -family -l -loops -n -netns -rc -rcvbuf',
      singleDash: true,
      abbreviates: true,
      subcommands: { 'netns exec': AFTER_OPERAND, 'vrf exec': AFTER_OPERAND },
      isTool: true,
    },
    envdir: AFTER_OPERAND,
    setarch: { operands: 1, optionalOperand: 'first', inert: '--list' },
    linux32: PLAIN,
    linux64: PLAIN,
    stdbuf: { values: '-e -i -o --error --input --output' },
    unbuffer: PLAIN,
    eatmydata: PLAIN,
    nocache: { values: '-n' },
    faketime: { operands: 1, values: '-p', helpers: '--date-prog' },
    ccache: {
      values: '-d --config-path --dir',
      assignments: true,
      inert: `-C -c -F -k -M -o -p -s -V -X -x -z --checksum-file --cleanup --clear --evict-namespace --evict-older-than
        --extract-result --get-config --hash-file --inspect --max-files --max-size --recompress --set-config --trim-dir
        --trim-max-size --trim-method`,
    },
    authbind: { values: '--depth' },
    proxychains: { values: '-f' },
    proxychains4: { values: '-f' },
    torify: PLAIN,
    tsocks: PLAIN,
    trickle: { values: '-d -L -l -n -P -t -u -w' },
    gamemoderun: PLAIN,
    aoss: PLAIN,
    padsp: { values: '-m -n -s' },
    pasuspender: { values: '-s --server' },
    torsocks: { values: '-a -P -p -u --address --pass --port --user' },
    'ssh-agent': { values: '-a -E -O -P -t', inert: '-k' },
    'dbus-launch': { values: '--config-file' },
    'dbus-run-session': { values: '--config-file', helpers: '--dbus-daemon' },
    'xvfb-run': {
      values: '-e -f -n -p -s -w --auth-file --error-file --server-args --server-num --wait --xauth-protocol',
    },
    rlwrap: {
      values: `-b -C -D -e -f -g -H -l -M -O -P -q -S -s -t -w -z --break-chars --command-name --extra-char-after-completion --file
        --filter --forget-matching --history-filename --history-no-dupes --histsize --logfile --multi-line-ext --only-cook
        --pre-given --quote-characters --set-term-name --substitute-prompt --wait-before-prompt`,
      flags: '--multi-line',
      attached: '-a -m -p',
    },
    script: {
      values:
        '-B -E -I -m -O -o -T --echo --log-in --log-io --log-out --log-timing --logging-format --output-limit',
      attached: '-t',
      code: '-c --command',
      rest: 'nothing',
    },

    // With another priority or limits
    nice: { values: '-n --adjustment' },
    ionice: { values: '-c -n --class --classdata', inert: '-P -p -u --pgid --pid --uid' },
    chrt: {
      operands: 1,
      optionalOperand: /^[\d\uf8f0\uf8f1]/,
      values: '-D -P -T --sched-deadline --sched-period --sched-runtime',
      inert: '-m -p --max --pid',
    },
    taskset: { operands: 1, inert: '-p --pid' },
    numactl: {
      values:
        '-C -c -i -m -N -P -p --cpubind --cpunodebind --interleave --membind --physcpubind --preferred --preferred-many',
      inert: '-f -H -S -s --file --hardware --shm --show',
    },
    prlimit: {
      values: '-o --output',
      attached: '-c -d -e -f -i -l -m -n -q -r -s -t -u -v -x -y',
      inert: '-p --pid',
    },
    choom: { values: '-n --adjust', inert: '-p --pid' },
    uclampset: { values: '-M -m', inert: '-p -s --pid --system' },
    cpulimit: { values: '-c -l -s --cpu --limit --signal', inert: '-e -P -p --exe --path --pid' },
    cgexec: { values: '-g' },
    softlimit: { values: '-a -c -d -f -l -m -o -p -r -s -t' },
    timeout: { operands: 1, values: '-k -s --kill-after --signal' },

    // Detached, locked or as a service
    nohup: PLAIN,
    setsid: PLAIN,
    flock: { operands: 1, values: '-E -w --conflict-exit-code --timeout --wait', code: '-c --command' },
    lckdo: { operands: 1, values: '-E -W' },
    setlock: AFTER_OPERAND,
    daemon: {
      values: `-A -a -b -C -D -E -e -F -L -l -M -m -n -O -o -P -u --acceptable --attempts --chdir --config --dbglog --delay
        --env --errlog --limit --name --output --pidfile --pidfiles --stderr --stdout --umask --user`,
      attached: '-d -p -v',
      code: '-X --command',
      inert: '-R --chroot --list --restart --running --signal --stop',
    },
    startproc: STARTPROC,
    start_daemon: STARTPROC,
    tini: { values: '-e -p' },
    'dumb-init': { values: '-r --rewrite' },
    screen: { values: '-c -e -h -Logfile -p -S -s -T -t', inert: '-l -Q -R -r -v -w -X -x' },
    tmux: {
      values: '-c -f -L -S -T',
      subcommands: Object.fromEntries(
        ['new-session', 'new', 'new-window', 'neww', 'split-window', 'splitw'].map((name) => [
          name,
          { values: '-c -e -F -f -l -n -p -s -t -x -y', rest: 'either' },
        ]),
      ),
      isTool: true,
    },
    daemonize: { values: '-c -E -e -l -o -p -u' },
    'start-stop-daemon': {
      values:
        '-c -d -g -I -k -N -n -O -P -p -R -s -u --chdir --chuid --group --iosched --name --nicelevel --notify-timeout --output --pid --pidfile --ppid --procsched --retry --signal --umask --user',
      program: '-x --exec -a --startas',
      starts: '--',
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
    strace: {
      values: `-a -b -E -e -I -O -o -P -p -S -s -U -u -X --abbrev --attach --columns --const-print-style --decode-pids --detach-on --env
        --fault --inject --interruptible --kvm --output --raw --read --signal --status --string-limit --summary-columns
        --summary-sort-by --summary-syscall-overhead --trace --trace-path --user --verbose --write`,
      flags: '--summary',
    },
    ltrace: {
      values:
        '-A -a -D -e -F -l -n -o -p -s -u -w -x --align --config --debug --indent --library --output --where',
    },
    valgrind: PLAIN,
    gdb: { starts: '--args -args', direct: '--args -args', singleDash: true, rest: 'nothing', isTool: true },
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
    parallel: PARALLEL,
    sem: PARALLEL,
    entr: { rest: 'either' },
    find: { markers: '-exec -execdir -ok -okdir', isTool: true },

    // In a terminal
    'x-terminal-emulator': XTERM,
    alacritty: { ...XTERM, starts: '-e --command', direct: '-e --command' },
    konsole: XTERM,
    lxterminal: XTERM,
    rxvt: XTERM,
    urxvt: XTERM,
    uxterm: XTERM,
    xterm: XTERM,
    'gnome-terminal': VTE,
    'mate-terminal': VTE,
    terminator: VTE,
    'xfce4-terminal': VTE,

    // Tools with helpers
    awk: { ...AWK, isAnyAwk: true },
    gawk: AWK,
    mawk: AWK,
    nawk: AWK,
    tar: {
      ...tool(
        '-F -I --info-script --new-volume-script --rsh-command --to-command --use-compress-program',
        '-b -C -f -g -H -K -L -N -T -V -X --directory --exclude --exclude-from --file --files-from --transform',
      ),
      bundles: true,
      implies: {
        bzip2: '-j --bzip2 .bz2 .tbz .tbz2',
        compress: '-Z --compress --uncompress',
        gzip: '-z --gunzip --gzip --ungzip .gz .tgz',
        lzip: '--lzip .lz',
        lzma: '--lzma',
        lzop: '--lzop .lzo',
        xz: '-J --xz .txz .xz',
        zstd: '--zstd .tzst .zst',
      },
      bySuffix: { when: '-a -t -x --auto-compress --extract --get --list', of: '-f --file' },
    },
    cpio: tool('--rsh-command'),
    diff3: tool('--diff-program'),
    install: tool('--strip-program'),
    rg: tool('--pre'),
    rsync: tool('-e --rsh', '-B -f -M -T'),
    sdiff: tool('--diff-program'),
    sort: tool('--compress-program'),
    split: tool('--filter'),
  } satisfies Record<string, Wrapper>),
);

/** The builtins that run a command have options too. */
export const EXEC: Wrapper = { values: '-a' };
