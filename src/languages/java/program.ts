/** What a Java program needs, from its main class and the classes that this leads to. */
import type { Circumstance, FileView } from '../../method.js';
import { getOrCreate } from '../../model/collections.js';
import { baseName, folderOf, tidyPath } from '../../model/paths.js';
import { type ClassFile, readClass } from './class-file.js';
import type { Launch } from './command-line.js';
import { Jar } from './jar.js';

export interface Program {
  release: number | undefined;
  /** Set if a class opens a window: which, and how sure it is to be reached. */
  windows?: { by: string; circumstances: Circumstance[] };
  /** Whether all classes that the main one leads to were read. */
  isWhole: boolean;
  /** The jars of the class path that the package lacks. Java passes over one of which no class is needed. */
  absent: { path: string; isNeeded: boolean }[];
}

const OPENS_WINDOW =
  /^(?:java\/awt\/(?:Frame|Window|Dialog|FileDialog|SystemTray)|javax\/swing\/J(?:Frame|Window|Dialog|OptionPane|FileChooser))$/;
const OF_RUNTIME = /^(?:javax?|jdk|sun|com\/sun|org\/(?:w3c|xml|ietf))\//;
const MOST_CLASSES = 4000;
/** So many steps from `main` count as its own doing. */
const NEAR = 3;
const SAMPLE = 20;

const vendorOf = (name: string): string => name.split('/').slice(0, -1).slice(0, 2).join('/');

/** Whether the class may come from the jar: org/apache/commons/io from commons-io-2.11.jar. */
function isNamedAfter(jar: string, name: string): boolean {
  const words = baseName(jar)
    .toLowerCase()
    .replace(/-\d.*|\.jar$/, '')
    .split(/[^a-z]+/)
    .filter(Boolean);
  return words.length > 0 && words.every((word) => name.toLowerCase().includes(word));
}

export class Programs {
  private readonly jars = new Map<string, Jar>();

  constructor(private readonly buildroot: FileView) {}

  jar(path: string): Jar | undefined {
    const file = this.buildroot.open(path);
    return file && getOrCreate(this.jars, file.path, () => new Jar(file));
  }

  async read({ classPath, mainClass, isJar }: Launch): Promise<Program> {
    const { jars, absent } = await this.classPath(classPath);
    const manifest = isJar || !mainClass ? await this.jar(classPath[0] ?? '/')?.manifest() : undefined;
    const load = async (name: string): Promise<ClassFile | undefined> => {
      for (const jar of jars) {
        // Spring Boot keeps the application's classes apart from its launcher's.
        const bytes = (await jar.read(`${name}.class`)) ?? (await jar.read(`BOOT-INF/classes/${name}.class`));
        if (bytes) return readClass(bytes);
      }
      return undefined;
    };
    const main = (mainClass ?? manifest?.get('start-class') ?? manifest?.get('main-class'))?.replaceAll(
      '.',
      '/',
    );
    const first = main === undefined ? undefined : await load(main);
    const lacking: string[] = [];
    const program: Program = { release: first?.release, isWhole: !!first, absent: [] };
    const queue = new Map(main === undefined ? [] : [[main, { depth: 0, mayChoose: false }]]);
    for (const [name, { depth, mayChoose: hasChosen }] of queue) {
      const one = name === main ? first : await load(name);
      const isOwn = vendorOf(name) === vendorOf(main!);
      const mayChoose = hasChosen || !!one?.mayChoose;
      if (!one) lacking.push(name);
      else if (
        one.references.some((other) => OPENS_WINDOW.test(other)) &&
        (!program.windows || (isOwn && program.windows.circumstances[0] === 'on-demand'))
      ) {
        const circumstances: Circumstance[] = !isOwn
          ? ['on-demand']
          : mayChoose
            ? ['option']
            : depth > NEAR
              ? ['in-function']
              : [];
        program.windows = { by: name.replaceAll('/', '.'), circumstances };
      }
      // What another vendor's classes name is often optional.
      for (const other of (isOwn || depth <= NEAR ? one?.references : undefined) ?? []) {
        if (queue.size >= MOST_CLASSES) program.isWhole = false;
        else if (!OF_RUNTIME.test(other) && !queue.has(other)) {
          queue.set(other, { depth: depth + 1, mayChoose });
        }
      }
    }
    const near = lacking.filter((name) => queue.get(name)!.depth <= NEAR);
    program.absent = absent.map((path) => ({
      path,
      isNeeded:
        (absent.length === 1 && near.some((name) => queue.get(name)!.depth <= 1)) ||
        near.some((name) => isNamedAfter(path, name)),
    }));
    program.isWhole &&= lacking.length === 0;
    // The first jar is the application's own, so its oldest class is no newer than the main one.
    if (main === undefined && jars[0]) {
      const releases = [];
      for (const name of (await jars[0].classes()).slice(0, SAMPLE)) {
        releases.push((await load(name))?.release ?? Infinity);
      }
      program.release = Math.min(...releases) < Infinity ? Math.min(...releases) : undefined;
    }
    return program;
  }

  /** With the jars that each manifest adds, which are named relative to its own. */
  private async classPath(given: readonly string[]): Promise<{ jars: Jar[]; absent: string[] }> {
    const paths = new Set(
      given.flatMap((path) => (path.endsWith('/*') ? this.buildroot.glob(`${path}.jar`) : path)),
    );
    const [jars, absent] = [[] as Jar[], [] as string[]];
    for (const path of paths) {
      const jar = this.jar(path);
      if (jar) jars.push(jar);
      else if (/^[^*?]*\.jar$/.test(path)) absent.push(path);
      for (const url of (await jar?.manifest())?.get('class-path')?.split(/\s+/) ?? []) {
        const named = url.replace(/^file:\/*/, '/').replaceAll('%20', ' ');
        if (!named.includes(':')) {
          paths.add(tidyPath(named.startsWith('/') ? named : `${folderOf(jar!.file.path)}/${named}`));
        }
      }
    }
    return { jars, absent };
  }
}
