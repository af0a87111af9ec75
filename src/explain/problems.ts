/** The kinds of problem that `check` reports, and the rules that take a level off one. */
import { type Topic, topic } from './topic.js';

const withFields = (fields: string): string => `rsync -a "$@"\n--- control\n${fields}`;

export const KIND_TOPICS = {
  damaged: topic(
    'The package cannot be read, or dpkg would refuse to unpack it.',
    '--- control\nPackage:',
    'Build or download it again. The reason names the fault.',
  ),
  unchecked: topic(
    "A gap: what a file needs was not checked. No method could read it, or no index has the release's files, format or architecture. It weighs as a use at that place would.",
    'rsync -a "$@"\n--- spec\nName: demo',
    'Name a repository with file lists for that format and architecture, with --index. Accept the gap of a file in a baseline, or add a method for it.',
  ),
  unsatisfiable: topic(
    'It cannot be installed: nothing satisfies a hard relation, or what does so conflicts with the rest.',
    withFields('Depends: rsync (>= 99)'),
    'Correct the name or the version. If your own package has it, check both together.',
  ),
  unloadable: topic(
    'The loader will not find a library or a module, or finds a library that is too old.',
    '--- /usr/bin/demo\n(a program that links libssl.so.1.1)',
    'Bundle the library and give the program a RUNPATH, or build on the oldest release that you ship to.',
  ),
  'broken-path': topic(
    'An absolute path must run, and neither the package, its scriptlets nor the release makes it.',
    'exec /opt/demo/bin/node /opt/demo/index.js',
    'Correct the path, or ship the file. Make an environment at the path where it will be installed.',
  ),
  missing: topic(
    'The package needs it, and neither declares it nor gets it through a dependency.',
    'rsync -a "$@"',
    'Add the line that check prints.',
  ),
  'too-weak': topic(
    "The package's main job needs it, but its relation does not make sure that it is there.",
    withFields('Recommends: rsync'),
    'Make the relation a hard one, or let the code probe for the program.',
  ),
  'too-low': topic(
    'A package declares no minimum version of a library or runtime, or a lower one than its files need.',
    '--- /usr/bin/demo\n(a program that links libc.so.6 GLIBC_2.34)\n--- control\nDepends: libc6 (>= 2.17)',
    'Write the relation that check prints.',
  ),
  'private-provides': topic(
    "An rpm provides a soname from outside the loader's folders.",
    '--- spec\nProvides: libdemo.so.1()(64bit)\n--- /opt/demo/libdemo.so.1\n(a library)',
    'Add the two filters that check prints to the spec.',
  ),
  indirect: topic(
    "The package's main job needs it, and it comes only through another dependency.",
    withFields('Depends: rsnapshot'),
    'Declare it too, so that the other package may drop it.',
  ),
  unresolved: topic(
    'The package needs a command, module or file that no index knows.',
    'rsnyc -a "$@"',
    'Correct the name, or name the repository that has it with --index.',
  ),
  unused: topic(
    'The package declares a tool, module or library that nothing in it was seen to use. Only --unused reports it.',
    'true\n--- control\nDepends: rsync',
    'Drop the relation, unless a compiled program or a computed command uses it.',
  ),
  'idle-comment': topic(
    "A comment such as '# reqprov: ignore NAME' matches nothing in its file.",
    '# reqprov: ignore rsnyc\ntrue',
    'Correct the name, or remove the comment.',
  ),
} satisfies Record<string, Topic>;

export const ALLOWANCE_TOPICS = {
  'other-format': topic(
    'Only an index of the other package format knows it.',
    'rsync -a "$@"\n--- spec\nName: demo',
    'Name a repository of the right format with --index.',
  ),
  'later-alternative': topic(
    'An alternative brings it that is not the first.',
    withFields('Depends: sudo | rsnapshot'),
    'Declare it, or make sure that the code works with the first alternative.',
  ),
  'no-repository': topic(
    'No repository was asked that could tell.',
    withFields('Depends: demo-common'),
    "Name the release's repository with --index.",
  ),
  'plugs-into': topic(
    'The package extends that program, and is used only where that is installed.',
    'systemctl start demo\n--- /lib/systemd/system/demo.service\n[Unit]',
    'Declare it if the package is of no use without it.',
  ),
  'on-every-system': topic(
    'Nearly every running system has it.',
    'mount -a',
    'Declare it if the package should work in a minimal container.',
  ),
  'reverse-dependency': topic(
    'The package that has it depends on this one.',
    'rsnapshot daily\n--- control\nPackage: rsync',
    'Nothing, if nobody installs this package alone.',
  ),
} satisfies Record<string, Topic>;
