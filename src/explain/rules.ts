/** The rules of src/need/rules.ts. In each example, the rule is the one that weighs rsync or the module. */
import type { RuleName } from '../need/rules.js';
import { type Topic, topic } from './topic.js';

const REQUIRE = 'Add a hard dependency.';
const READ = 'Read the line. Add a hard dependency if ordinary use reaches it, and else a weak one.';
const RECOMMEND = 'Recommend it, or require it if the feature is why people install the package.';
const SUGGEST = 'Usually nothing. Suggest it if users would miss it.';

const PERL = '#!/usr/bin/perl';
const PYTHON = '#!/usr/bin/python3';
const SITE = '/usr/lib/python3/dist-packages';
const LIBRARY = '--- control\nPackage: libdemo-perl\n--- /usr/share/perl5/Demo.pm\npackage Demo;';
const RECORDED = '--- /usr/bin/demo\n(a program)\n--- recording\n/usr/bin/demo';
const OTHERS = '--- /usr/bin/demo-a\ntrue\n--- /usr/bin/demo-b';

export const RULE_TOPICS: Record<RuleName, Topic> = {
  proved: topic(
    'A recording says that the tests fail without it, whatever reading has guessed.',
    `${RECORDED} needs rsync`,
    REQUIRE,
  ),
  'main-command': topic(
    'A command that is named like the package, or by --main, needs it.',
    'rsync -a "$@"',
    REQUIRE,
  ),
  'only-command': topic(
    "The package's only command needs it.",
    '--- /usr/bin/mirror\nrsync -a "$@"',
    REQUIRE,
  ),
  application: topic(
    'A program that a desktop entry starts needs it. That is the only entry, or it is named like the package.',
    '--- /usr/share/applications/demo.desktop\n[Desktop Entry]\nExec=/opt/demo/start\n--- /opt/demo/start\nrsync -a "$@"',
    REQUIRE,
  ),
  service: topic(
    'A unit, an init script or a PAM file needs it. That is the only one in its folder, or it is named like the package.',
    '--- /lib/systemd/system/demo.service\n[Service]\nExecStart=/usr/bin/rsync --daemon',
    REQUIRE,
  ),
  scriptlet: topic(
    'A script that runs at install or removal needs it.',
    '--- postinst\nrsync -a /usr/share/demo/ /var/lib/demo',
    'Add the line that check prints. It says when the dependency must be there.',
  ),
  library: topic(
    "A public library, or a library's front module, needs it.",
    `${LIBRARY}\nuse YAML;`,
    REQUIRE,
  ),
  metadata: topic(
    "The package's own metadata requires what a module imports.",
    `true\n--- ${SITE}/demo-1.dist-info/METADATA\nName: demo\nVersion: 1\nRequires-Dist: PyYAML\n--- ${SITE}/demo/export.py\nimport yaml`,
    REQUIRE,
  ),
  linked: topic(
    'A command links the library, so it cannot start without it. That holds for a minor command too.',
    'true\n--- /usr/bin/demo-extra\n(a program that links libz.so.1)',
    REQUIRE,
  ),
  'most-commands': topic(
    "More than half of the package's commands need it.",
    '--- /usr/bin/push\nrsync -a "$1" host:\n--- /usr/bin/pull\nrsync -a host: "$1"',
    REQUIRE,
  ),
  'most-files': topic(
    'A package without commands has modules or hooks for its job, and more than half of them need it.',
    '--- /etc/backup.d/demo\nrsync -a /srv /backup',
    REQUIRE,
  ),
  'most-subcommands': topic(
    'Most of the subcommands need it.',
    'case $1 in\n  push) rsync -a . "$2" ;;\n  pull) rsync -a "$2" . ;;\nesac',
    REQUIRE,
  ),

  'one-subcommand': topic(
    'Only some of the subcommands need it: half of them at most.',
    'case $1 in\n  list) ls ;;\n  clear) rm ./* ;;\n  push) rsync -a . "$2" ;;\nesac',
    READ,
  ),
  'one-case': topic(
    'Only one kind of input needs it.',
    'case $(cat kind) in\n  file) cp a b ;;\n  link) ln a b ;;\n  remote) rsync a b ;;\nesac',
    READ,
  ),
  'other-module': topic(
    'Only a public module needs it that the package starts without.',
    `${LIBRARY}\n--- /usr/share/perl5/Demo/Plain.pm\npackage Demo::Plain;\n--- /usr/share/perl5/Demo/Export.pm\npackage Demo::Export;\nuse YAML;`,
    'Require it if programs use that module, and else recommend it.',
  ),
  'config-script': topic(
    "Debian's config script needs it.",
    '--- config\nrsync -a a b',
    'Probe for it: that script may run before any dependency is installed.',
  ),
  'maybe-a-function': topic(
    'The script sources a file that could not be read, which may define the name.',
    '. "$DEMO_HOME/$1.sh"\nrsync start',
    'If it is a function, write `# reqprov: ignore` on the line.',
  ),
  'own-copy': topic(
    'The package has a module of that name, which its code may put on the search path.',
    `${PYTHON}\nimport demo\n--- ${SITE}/demo/__init__.py\nimport yaml\n--- ${SITE}/demo/_vendor/yaml.py\n`,
    'Run the program without the other package. Require that if the import fails.',
  ),
  listed: topic(
    "The package's metadata lists it, but nothing looks at that list when the program runs.",
    `true\n--- ${SITE}/demo-1.dist-info/METADATA\nName: demo\nRequires-Dist: requests`,
    'Add a hard dependency, unless the packaged code no longer uses it.',
  ),
  'outside-service': topic(
    'The program asks for it while it runs, as for a service on D-Bus or for certificates. The system may have it from elsewhere.',
    'curl https://example.org/\n--- control\nDepends: curl',
    'Add a hard dependency if the program is of no use without it, and else a weak one.',
  ),
  silenced: topic(
    'Its error messages are discarded, so the code may expect it to be missing.',
    'rsync -a a b 2>/dev/null',
    READ,
  ),
  'probed-elsewhere': topic(
    'The script probes for it in one place, and runs it without a probe in another.',
    'if command -v rsync; then rsync -a c d; fi\nrsync -a a b',
    'Probe on this line too, or add a hard dependency.',
  ),
  'local-file': topic(
    'The script reads a file under /etc, which an administrator may make.',
    '. /etc/default/rsync',
    'Test for the file first, or depend on the package that ships it.',
  ),
  'if-present': topic(
    'It runs only where some other file or program is present.',
    'if [ -d /srv/mirror ]; then rsync -a . /srv/mirror; fi',
    READ,
  ),

  'minor-command': topic(
    "Only a command, unit or menu entry needs it that is not the package's main one.",
    `true\n${OTHERS}\nrsync -a "$@"`,
    `${RECOMMEND} --main names the main commands.`,
  ),
  option: topic(
    'Only an option or a switch that is off by default leads to it.',
    'if [ -n "$DEMO_SYNC" ]; then rsync -a a b; fi',
    RECOMMEND,
  ),
  condition: topic(
    'It stands under a test whose meaning is not known. Only shell scripts have their values followed.',
    `${PYTHON}\nif wanted():\n    import yaml`,
    READ,
  ),
  'in-function': topic(
    'It stands in a function that is handed on, or that other code may call.',
    `${PYTHON}\ndef export():\n    import yaml\nregister(export)`,
    READ,
  ),
  'plug-in': topic(
    'Only a plug-in, a hook or a cron job needs it.',
    'true\n--- /usr/share/demo/plugins/mirror\nrsync -a "$@"',
    RECOMMEND,
  ),
  recorded: topic(
    'A recording says that the tests have used it. `record --prove` tells whether they need it.',
    `${RECORDED} uses rsync`,
    RECOMMEND,
  ),
  aside: topic(
    'Two steps on the way to it are each only likely, such as a call that depends on a folder, and a line whose errors are discarded.',
    'if [ -d /srv/mirror ]; then /usr/lib/demo/mirror; fi\n--- /usr/lib/demo/mirror\nrsync -a a b 2>/dev/null && echo done',
    RECOMMEND,
  ),

  unreached: topic(
    'Only a file needs it that nothing in the package was seen to run.',
    'true\n--- /usr/lib/demo/mirror\nrsync -a "$@"',
    'Find out what runs the file. A compiled program or a computed path is not followed.',
  ),
  setting: topic(
    'A setting chooses it over others.',
    `${PYTHON}\nif config.format == "yaml":\n    import yaml`,
    SUGGEST,
  ),
  'environment-choice': topic(
    "The user's desktop or environment chooses it, and so has it.",
    'case $XDG_CURRENT_DESKTOP in\n  KDE) rsync -a a b ;;\nesac',
    SUGGEST,
  ),
  fallback: topic(
    'It is the second try after a failure.',
    'if ! rsnapshot daily; then rsync -a a b; fi',
    SUGGEST,
  ),
  'becoming-root': topic(
    'It runs only to become root.',
    '[ "$(id -u)" = 0 ] || exec sudo "$0" "$@"',
    SUGGEST,
  ),
  'older-runtime': topic(
    'Only an older version of the interpreter needs it.',
    `${PYTHON}\nimport sys\nif sys.version_info < (3, 10):\n    import yaml`,
    'Require it if you ship to a release with that version.',
  ),
  checkout: topic(
    'It runs only in a checkout of the sources.',
    'if [ -d .git ]; then rsync -a . /tmp/build; fi',
    'Nothing.',
  ),
  signal: topic('It runs only when a signal arrives.', "trap 'rsync -a work saved' INT TERM", SUGGEST),
  'error-path': topic(
    'It runs only on the way out of an error.',
    'if [ ! -d "$1" ]; then\n  rsync log server:\n  exit 1\nfi',
    SUGGEST,
  ),
  help: topic(
    'It runs only to show help or a version.',
    'case $1 in\n  --help) rsync --help ;;\nesac',
    SUGGEST,
  ),
  'failure-ignored': topic('Its failure changes nothing.', 'rsync -a a b || true', SUGGEST),
  host: topic(
    'The file is a hook of that very program, and is idle without it.',
    'true\n--- /etc/rsync/hooks/demo\nrsync -a a b',
    'Nothing. Debian has Enhances for it.',
  ),
  'run-alone': topic(
    'A module needs it only when it is run as a program.',
    `${PYTHON}\nimport demo\n--- ${SITE}/demo.py\nif __name__ == "__main__":\n    import yaml`,
    SUGGEST,
  ),
  uncalled: topic(
    'Nothing was seen to reach the line.',
    'unused() { rsync -a a b; }',
    'Nothing, unless other scripts source this one.',
  ),
  bundled: topic(
    'Bundled code needs it, and no entry is sure to reach that line. A bundled script that nothing reaches gives no dependency.',
    '/opt/demo/node_modules/a/run\n--- /opt/demo/node_modules/a/run\nif [ -n "$SYNC" ]; then rsync -a a b; fi',
    SUGGEST,
  ),
  'among-data': topic(
    'Only a script under /usr/share needs it, which none of the commands runs. Such a script is often meant for another system. Where a package has compiled programs, whose calls are not seen, the rule is `unreached`.',
    'true\n--- /usr/share/demo/first-boot\nrsync -a a b',
    SUGGEST,
  ),
  dormant: topic(
    'The file may be for another host, as JavaScript for a browser is. One that nothing runs gives no dependency at all.',
    "#!/usr/bin/node\ntry { require('/usr/share/demo/copy.js'); } catch {}\n--- /usr/share/demo/copy.js\nrequire('child_process').execSync('rsync -a a b');",
    SUGGEST,
  ),
  test: topic('Only a test needs it.', 'true\n--- /usr/share/demo/tests/copy\nrsync -a a b', 'Nothing.'),
  example: topic(
    'Only a template or an example needs it. One that nothing runs gives no dependency at all.',
    `${PYTHON}\ntry:\n    import copier\nexcept ImportError:\n    pass\n--- /usr/share/demo/examples/copier.py\nimport os\nos.system("rsync -a a b")`,
    'Nothing.',
  ),

  foreign: topic(
    'A file for another machine or C library needs it, and nothing in the package loads that file.',
    'true\n--- /opt/demo/addon.so\n(a library that links libc.musl-x86_64.so.1)',
    'Leave the file out. In an rpm, its generated Requires would block the install.',
  ),
  'copes-without': topic(
    'A recording says that the tests use it, and pass without it.',
    `${RECORDED} copes-without rsync`,
    SUGGEST,
  ),
  'one-of-several': topic(
    'It is one of several programs that can be chosen.',
    '${EDITOR:-rsync} "$1"',
    SUGGEST,
  ),
  'on-demand': topic(
    'A module is loaded only when it is asked for.',
    `${PERL}\nsub export { require YAML }`,
    SUGGEST,
  ),
  'other-system': topic(
    'Only some systems need it.',
    `${PERL}\nsystem "rsync -a a b" if $^O eq "darwin";`,
    SUGGEST,
  ),
  caught: topic(
    'The code catches its absence and goes on.',
    `${PYTHON}\ntry:\n    import yaml\nexcept ImportError:\n    pass`,
    SUGGEST,
  ),
  probed: topic(
    'The code looks for it first, and goes on without it.',
    'if command -v rsync; then rsync -a a b; fi',
    SUGGEST,
  ),
  stated: topic(
    'A comment or a method says how much it is needed.',
    'rsync -a a b # reqprov: optional rsync',
    'Change the comment if it is wrong.',
  ),
};
