import { defineMethod } from '../src/method.js';

/** The distribution's own runtimes and modules are there for all. */
const SYSTEM =
  /^(?:\/usr(?:\/local)?|\/usr\/lib(?:64)?\/jvm\/[^/]+(?:\/jre)?|\/usr(?:\/local)?\/lib(?:64)?)?$/;
const ENVIRONMENT = ['bin', 'lib', 'lib64', 'include', 'share', 'condabin', 'libexec', 'sbin'];

/** A mark, whose group is where the bundle lies, and the folders of the bundle there. */
const MARKS: readonly [RegExp, readonly string[]][] = [
  [/^(.*)\/(?:pyvenv\.cfg|lib\/python3\.\w+\/os\.py)$/, ENVIRONMENT],
  [/^(.*)\/lib\/server\/libjvm\.so$/, ['bin', 'lib']],
  [/^(.*)\/vendor\/(?:bundle\/|composer\/installed\.json$)/, ['vendor']],
  [/^((?:\/usr(?:\/local)?\/lib(?:64)?\/node_modules)?.*?)\/node_modules\//, ['node_modules']],
];

export default defineMethod({
  run({ path }, _out, context) {
    const known = context.shared(marked);
    for (const [mark, folders] of MARKS) {
      const home = mark.exec(path)?.[1];
      if (home === undefined || SYSTEM.test(home)) continue;
      for (const folder of folders.map((name) => `${home}/${name}`)) {
        if (!known.has(folder)) context.about(folder).role('bundled');
        known.add(folder);
      }
    }
  },
});

function marked(): Set<string> {
  return new Set();
}
