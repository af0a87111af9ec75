import { defineMethod } from '../src/method.js';

/** What the launcher loads by computed names before any Java code runs. */
const RUNTIME = ['lib/libjli.so', 'lib/server/libjvm.so', 'lib/libjava.so', 'lib/modules'];

export default defineMethod({
  run(file, _out, context) {
    const [, root, name] = /^(.*)\/lib\/app\/([^/]+)\.cfg$/.exec(file.path)!;
    const text = file.textSync();
    const launcher = context.buildroot.open(`${root}/bin/${name}`);
    if (launcher?.kind !== 'elf' || !/^\[Application\]/m.test(text)) return;
    const valuesOf = (key: string): string[] =>
      Array.from(text.matchAll(new RegExp(`^app\\.${key}=(.*)`, 'gm')), ([, value]) =>
        value!.replaceAll('$APPDIR', `${root}/lib/app`).replaceAll('$ROOTDIR', root!).trim(),
      );
    const [runtime = `${root}/lib/runtime`] = valuesOf('runtime');
    const jars = [...valuesOf('mainjar'), ...valuesOf('classpath')].flatMap((value) => value.split(':'));
    const library = `${root}/lib/libapplauncher.so`;
    const paths = [
      // Before Java 16, the launcher had no library of its own.
      ...(context.buildroot.open(library) ? [library] : []),
      ...RUNTIME.map((path) => `${runtime}/${path}`),
      ...jars.filter((path) => path.endsWith('.jar')),
    ];
    for (const path of paths.filter((one) => /^\/[^$]*$/.test(one))) {
      context.about(launcher.path).load(path, { manner: 'run', explanation: `${file.path} names it` });
    }
  },
});
