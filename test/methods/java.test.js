import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { ARCHIVE, deb, problems, sh } from '../support/checking.js';
import { buildElf } from '../support/elf.js';
import { classFile, jar } from '../support/java.js';
import { buildRpm } from '../support/packages.js';
import { aptRoot, repodata } from '../support/repositories.js';
import { describeWith, exec, file, must, reqprov, tree } from '../support/tools.js';

const provides = (suffix, ...releases) =>
  `Provides: ${releases.map((one) => `java${one}-runtime${suffix}`).join(', ')}\n`;
const runtime = (release, ...older) => ({
  [`openjdk-${release}-jre-headless`]: {
    files: [`/usr/lib/jvm/java-${release}/bin/java`],
    fields: provides('-headless', '', ...older, release),
  },
  [`openjdk-${release}-jre`]: {
    files: [`/usr/lib/jvm/java-${release}/lib/libawt_xawt.so`],
    fields: `Depends: openjdk-${release}-jre-headless\n${provides('', '', ...older, release)}`,
  },
});
const LIB = '/usr/lib/x86_64-linux-gnu';
/** As in Debian 11: the default is 11, and there is 17. */
const apt = {
  indexes: ['apt'],
  root: aptRoot({
    ...ARCHIVE,
    ...runtime(11, 8),
    ...runtime(17, 8, 11),
    'default-jre-headless': { version: '2:1.11-72', fields: 'Depends: openjdk-11-jre-headless\n' },
    'default-jre': { version: '2:1.11-72', fields: 'Depends: default-jre-headless, openjdk-11-jre\n' },
    'libcommons-io-java': ['/usr/share/java/commons-io.jar'],
    'libx11-6': [`${LIB}/libX11.so.6`],
    libfontconfig1: [`${LIB}/libfontconfig.so.1`],
  }),
};
const JAR = 'usr/share/demo/demo.jar';
const MAIN = 'Main-Class: a.b.Main\r\n';
const application = (main, more = {}, manifest = '') => ({
  'usr/bin/demo': sh(`exec java $JAVA_OPTS -jar /${JAR} "$@"`),
  [JAR]: jar({ 'a/b/Main.class': main, ...more }, MAIN + manifest),
});
const shown = async (files, depends, options) =>
  (await problems(deb(files, depends && `Depends: ${depends}`), { ...apt, ...options })).filter(
    (line) => !/^note (?!unused)/.test(line),
  );
const V11 = 'default-jre-headless (>= 2:1.11) | java11-runtime-headless';
const V17 = 'default-jre-headless (>= 2:1.17) | java17-runtime-headless';

describe('the class version', () => {
  test.each([
    [8, 'default-jre-headless', []],
    [11, V11, []],
    [11, 'openjdk-17-jre', []],
    [11, 'default-jre-headless | java8-runtime-headless', [`warning too-low ${V11}`]],
    [11, '', [`error missing ${V11}`]],
    [17, V17, []],
    [17, 'default-jre-headless', [`error too-low ${V17}`]],
    [21, 'default-jre-headless', ['error unloadable Java 21']],
  ])('%i with Depends: %s', async (release, depends, expected) =>
    expect(await shown(application(classFile(release)), depends)).toEqual(expected),
  );

  test('is not raised by classes for newer releases', async () => {
    const more = { 'META-INF/versions/21/a/b/Main.class': classFile(21), 'module-info.class': classFile(21) };
    expect(await shown(application(classFile(11), more), V11)).toEqual([]);
  });

  test('is asked of an rpm with the epoch of its runtimes', async () => {
    const java = {
      files: ['/usr/bin/java', '/usr/lib/jvm/java-17/bin/java'],
      provides: ['java-headless'],
      version: '17.0.9',
    };
    const files = Object.fromEntries(
      Object.entries(application(classFile(17))).map(([path, content]) => [`/${path}`, content]),
    );
    const indexes = [tree(repodata({ bash: ['/bin/sh'], 'java-17-openjdk-headless': java }))];
    expect(
      await problems(file(buildRpm(files, { requires: ['/bin/sh', 'java-headless'] }), 'a.rpm'), { indexes }),
    ).toContain('warning too-low java-headless >= 1:17');
  });

  test('goes into the substvars', () => {
    const { lines } = reqprov([
      'scan',
      deb(application(classFile(17))),
      '--root',
      apt.root,
      '--index',
      'apt',
      '--format',
      'deb',
    ]);
    expect(lines[0]).toBe(`reqprov:Depends=${V17}`);
  });
});

describe('windows', () => {
  const window = { 'a/b/Gui.class': classFile(8, 'javax/swing/JFrame') };
  test('need the full runtime, where the main class leads to them', async () => {
    const files = application(classFile(8, 'a/b/Gui'), window);
    expect(await shown(files, 'default-jre-headless')).toEqual(['error missing default-jre | java8-runtime']);
    expect(await shown(files, 'default-jre', { unused: true })).toEqual([]);
  });

  test('that nothing opens leave the full runtime unused', async () =>
    expect(await shown(application(classFile(8), window), 'default-jre', { unused: true })).toEqual([
      'note unused default-jre',
    ]));

  test.each([
    [classFile(17), []],
    [classFile(21), ['error unloadable java-21']],
    [classFile(17, 'javax/swing/JFrame'), ['error missing libx11-6', 'warning missing libfontconfig1']],
  ])('in an image of jpackage need its libraries %#', async (main, expected) => {
    const libraries = ['server/libjvm.so', 'libjli.so', 'libjava.so', 'libfontmanager.so', 'modules'];
    const files = {
      'opt/demo/bin/demo': buildElf({ interpreter: true }),
      'opt/demo/lib/app/demo.cfg': '[Application]\napp.classpath=$APPDIR/a.jar\napp.mainclass=a.Main\n',
      'opt/demo/lib/app/a.jar': jar({ 'a/Main.class': main }),
      'opt/demo/lib/runtime/release': 'JAVA_VERSION="17.0.9"\n',
      'opt/demo/lib/runtime/lib/libawt_xawt.so': buildElf({ needed: ['libX11.so.6'] }),
      ...Object.fromEntries(libraries.map((name) => [`opt/demo/lib/runtime/lib/${name}`, buildElf({})])),
    };
    expect(await shown(files, '')).toEqual(expected);
  });
});

describe('the class path', () => {
  const IO = '/usr/share/java/commons-io.jar';
  const main = classFile(8, 'org/apache/commons/io/FileUtils');
  test.each([
    [`java -cp /${JAR}:${IO} a.b.Main`, '', ['error missing libcommons-io-java']],
    [`export CLASSPATH=/${JAR}:${IO}\njava -Xmx1g a.b.Main`, '', ['error missing libcommons-io-java']],
    [`cd /usr/share/demo\njava -cp "./*:${IO}" a.b.Main`, '', ['error missing libcommons-io-java']],
    [
      `java -jar /${JAR}`,
      'Class-Path: ../java/comm\r\n ons-io.jar\r\n',
      ['error missing libcommons-io-java'],
    ],
    [
      `java -jar /${JAR}`,
      'Class-Path: lib/commons-io-2.11.jar old.jar\n',
      ['error unloadable /usr/share/demo/lib/commons-io-2.11.jar'],
    ],
  ])('%s %s', async (code, manifest, expected) =>
    expect(
      await shown({ ...application(main, {}, manifest), 'usr/bin/demo': sh(code) }, 'default-jre-headless'),
    ).toEqual(expected),
  );
});

test('a damaged jar is a gap, and is named', async () => {
  const files = application(classFile(8));
  const { checked } = await check(
    deb({ ...files, [JAR]: files[JAR].subarray(0, 90) }, 'Depends: default-jre-headless'),
    apt,
  );
  expect(checked[0].problems[0]).toMatchObject({
    kind: 'unchecked',
    level: 'error',
    reason: expect.stringContaining(`/${JAR}`),
  });
});

describeWith(['javac', 'jar', 'java'], 'a real jar', () => {
  test('needs a display just when check says that it needs the full runtime', async () => {
    const source = (name, body) =>
      `package a.b; public class ${name} { public static void main(String[] args) { long a = 1L << 40; ${body} } }`;
    const bodies = {
      Plain: 'System.out.println(a);',
      Gui: 'new javax.swing.JFrame();',
      Both: 'if (args.length > 0) new javax.swing.JFrame();',
    };
    const cwd = tree(
      Object.fromEntries(Object.entries(bodies).map(([name, body]) => [`${name}.java`, source(name, body)])),
    );
    must(['sh', '-c', 'javac --release 8 -d c *.java && jar cf a.jar -C c .'], { cwd });
    const verdicts = [];
    for (const name of Object.keys(bodies)) {
      const files = {
        'usr/bin/demo': sh(`java -cp /${JAR} a.b.${name} "$@"`),
        [JAR]: readFileSync(`${cwd}/a.jar`),
      };
      const { status } = exec(['java', '-Djava.awt.headless=true', '-cp', 'a.jar', `a.b.${name}`], { cwd });
      verdicts.push([status, (await shown(files, 'default-jre-headless'))[0]?.split(' ')[0]]);
    }
    expect(verdicts).toEqual([
      [0, undefined],
      [1, 'error'],
      [0, 'warning'],
    ]);
  }, 100_000);
});
