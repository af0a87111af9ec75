import { readImage } from '../src/languages/java/jpackage.js';
import { defineMethod } from '../src/method.js';

/** What the launcher loads by computed names before any Java code runs. */
const RUNTIME = ['lib/libjli.so', 'lib/server/libjvm.so', 'lib/libjava.so', 'lib/modules'];

export default defineMethod({
  run(file, _out, context) {
    const image = readImage(file, context.buildroot);
    if (!image) return;
    const { root, launcher, runtime, jars } = image;
    const library = `${root}/lib/libapplauncher.so`;
    const paths = [
      // Before Java 16, the launcher had no library of its own.
      ...(context.buildroot.open(library) ? [library] : []),
      ...RUNTIME.map((path) => `${runtime}/${path}`),
      ...jars,
    ];
    for (const path of paths.filter((one) => /^\/[^$]*$/.test(one))) {
      context.about(launcher).load(path, { manner: 'run', explanation: `${file.path} names it` });
    }
  },
});
