import { type Launch, launchOf } from '../src/languages/java/command-line.js';
import { readImage } from '../src/languages/java/jpackage.js';
import { type Program, Programs } from '../src/languages/java/program.js';
import { standardFolders } from '../src/formats/elf/machines.js';
import { readElf } from '../src/formats/elf/dynamic.js';
import { type Context, type LoadDetails, type Output, defineMethod } from '../src/method.js';
import { InputError } from '../src/model/errors.js';
import { folderOf } from '../src/model/paths.js';

const JVM = '/lib/server/libjvm.so';
/** Such as `default-jre 2:1.17`, `java-headless 1:17`, `java17-runtime` and `temurin-17-jre`. */
const RUNTIME = String.raw`^(?:default-j(?:re|dk)|java|jre)(?:-[a-z]+)* (?:(?:\d+:)?(?:1\.)?(\d+))?|^(?:java|jre|openjdk|temurin|zulu|msopenjdk)-?(?:1\.)?(\d+)[\d.]*[- ]`;
const WITH_WINDOWS = String.raw`^(?:default-jre|java\d*-runtime|openjdk-\d+-jre|java|jre|java-[\d.]+(?:-openjdk)?)$`;
/** No release has had an older Java since 2014, so no relation need say so. */
const OLDEST = 8;

const programs = ({ buildroot }: Context): Programs => new Programs(buildroot);
const ownRuntimes = ({ files }: Context): string[] =>
  files.filter(({ path }) => path.endsWith(JVM)).map(({ path }) => path.slice(0, -JVM.length));

function systemRuntime(release: number, isHeadless: boolean, surplus?: string): LoadDetails {
  const [suffix, folder] = isHeadless ? ['-headless', 'bin'] : ['', 'lib{,/*}'];
  const isAny = release <= OLDEST;
  const deb = isAny
    ? `default-jre${suffix} | java${OLDEST}-runtime${suffix}`
    : `default-jre${suffix} (>= 2:1.${release}) | java${release}-runtime${suffix}`;
  return {
    capability: `java${suffix}${isAny ? '' : ` >= 1:${release}`}`,
    folders: [`/usr/{lib,lib64}/jvm/*/{,jre/}${folder}`],
    minimum: { runtime: 'Java', version: isAny ? '0' : `${release}`, deb, pattern: RUNTIME, surplus },
  };
}

function reportOwnRuntime(
  { release = 0, windows }: Program,
  runtime: string,
  out: Output,
  { buildroot }: Context,
): void {
  const own = /^JAVA_VERSION="(?:1\.)?(\d+)/m.exec(
    buildroot.open(`${runtime}/release`)?.textSync() ?? '',
  )?.[1];
  if (Number(own) < release) {
    out.load(`java-${release}`, {
      folders: [],
      cause: `It takes Java ${release}, and ${runtime} is Java ${own}`,
    });
  }
  if (!windows) return;
  // Java loads these by computed names, and the last with dlopen.
  const details = { circumstances: windows.circumstances, explanation: `${windows.by} opens a window` };
  for (const name of ['libawt_xawt.so', 'libfontmanager.so']) {
    out.load(`${runtime}/lib/${name}`, { ...details, manner: 'run' });
  }
  const jvm = buildroot.open(runtime + JVM);
  if (jvm?.kind !== 'elf') return;
  // A window without text opens without it.
  const circumstances = [...windows.circumstances, 'outside-service'] as const;
  out.load('libfontconfig.so.1', { ...details, circumstances, folders: standardFolders(jvm.parse(readElf)) });
}

async function report(
  launch: Launch,
  runtime: string | undefined,
  out: Output,
  context: Context,
): Promise<void> {
  const program = await context
    .shared(programs)
    .read(launch)
    .catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      // A text in a jar's place is a stand-in, which a scriptlet or the administrator may replace.
      const isText = launch.classPath.some((path) => context.buildroot.open(path)?.kind === 'text');
      out.gap(error.message, { circumstances: isText ? ['uncalled'] : [] });
    });
  if (!program) return;
  if (launch.isHeadless) program.windows = undefined;
  const { release, windows, isWhole, absent } = program;
  for (const { path, isNeeded } of absent) {
    const explanation = 'it is on the class path';
    if (!isNeeded) out.load(path, { manner: 'run', circumstances: ['listed'], explanation });
    else if (launch.classPath.includes(path)) out.load(path, { manner: 'run', explanation });
    else out.load(path, { folders: [folderOf(path)], explanation });
  }
  if (runtime !== undefined) return reportOwnRuntime(program, runtime, out, context);
  if (release === undefined) return;
  const isPlain = !windows && (isWhole || launch.isHeadless);
  const explanation = `its main class is for Java ${release}`;
  out.load('java', { ...systemRuntime(release, true, isPlain ? WITH_WINDOWS : undefined), explanation });
  if (windows) {
    const { circumstances, by } = windows;
    out.load('libawt_xawt.so', {
      ...systemRuntime(release, false),
      circumstances,
      explanation: `${by} opens a window`,
    });
  }
}

export default defineMethod({
  cautious: true,
  async run(file, out, context) {
    const runtimes = context.shared(ownRuntimes);
    if (file.runBy) {
      const launch = launchOf(file.textSync());
      const named = context.buildroot.open(file.runBy)?.path.replace(/\/bin\/java$/, '');
      if (launch) {
        await report(
          launch,
          file.runBy.startsWith('/usr/bin/') ? undefined : (named ?? runtimes[0]),
          out,
          context,
        );
      }
    } else if (file.kind === 'text') {
      const image = readImage(file, context.buildroot);
      if (image?.mainClass || image?.hasMainJar) {
        await report(
          { classPath: image.jars, mainClass: image.mainClass },
          image.runtime,
          context.about(image.launcher),
          context,
        );
      }
    } else if (file.kind === 'data' && runtimes.length === 0 && file.executable) {
      // The kernel runs it through binfmt_misc.
      const isProgram = (await context.shared(programs).jar(file.path)?.manifest())?.has('main-class');
      if (isProgram) await report({ classPath: [file.path], isJar: true }, undefined, out, context);
    }
  },
});
