import type { FileView, InputFile } from '../../method.js';

export interface Image {
  root: string;
  launcher: string;
  runtime: string;
  jars: string[];
  mainClass: string | undefined;
  /** The first jar's manifest names the class. */
  hasMainJar: boolean;
}

/** An application that jpackage made, from its lib/app/NAME.cfg. Undefined if the file is something else. */
export function readImage(file: InputFile, buildroot: FileView): Image | undefined {
  const [, root = '', name] = /^(.*)\/lib\/app\/([^/]+)\.cfg$/.exec(file.path)!;
  const text = file.textSync();
  const launcher = buildroot.open(`${root}/bin/${name}`);
  if (launcher?.kind !== 'elf' || !/^\[Application\]/m.test(text)) return undefined;
  const valuesOf = (key: string): string[] =>
    Array.from(text.matchAll(new RegExp(`^app\\.${key}=(.*)`, 'gm')), ([, value]) =>
      value!.replaceAll('$APPDIR', `${root}/lib/app`).replaceAll('$ROOTDIR', root).trim(),
    );
  const [runtime = `${root}/lib/runtime`] = valuesOf('runtime');
  const jars = [...valuesOf('mainjar'), ...valuesOf('classpath')].flatMap((value) => value.split(':'));
  return {
    root,
    launcher: launcher.path,
    runtime,
    jars: jars.filter((path) => path.endsWith('.jar')),
    mainClass: valuesOf('mainclass')[0],
    hasMainJar: valuesOf('mainjar').length > 0,
  };
}
