/** What `java` is told to run, as java(1) describes it. */
import { tidyPath } from '../../model/paths.js';
import { HOLE } from '../../model/text.js';

export interface Launch {
  /** Absolute paths. A last `*` stands for the jars of a folder. */
  classPath: string[];
  /** Undefined if the manifest names it, or if it is not known. */
  mainClass?: string;
  /** The jar of `-jar` is first, and its manifest names the class. */
  isJar?: boolean;
  isHeadless?: boolean;
}

const CLASS_PATH = /^(?:-cp|-classpath|--class-path)$/;
const VALUED =
  /^(?:-p|--(?:(?:upgrade-)?module-path|add-\w+|limit-modules|patch-module|enable-native-access))$/;

/** The lines are `PWD=...`, `CLASSPATH=...`, and then the arguments. Undefined if no class of a jar is run. */
export function launchOf(text: string): Launch | undefined {
  const [folder = '', variable = '', ...words] = text
    .split('\n')
    .map((line, at) => (at < 2 ? line.replace(/^\w+=/, '') : line));
  const pathsOf = (list = ''): string[] =>
    list
      .split(':')
      .filter((path) => path !== '')
      .map((path) => (path.startsWith('/') ? path : `${folder}/${path}`))
      .filter((path) => path.startsWith('/') && !path.includes(HOLE))
      .map(tidyPath);
  const launch: Launch = { classPath: pathsOf(variable) };
  for (let at = 0; at < words.length; at++) {
    const word = words[at]!;
    if (word === '-jar') return { ...launch, classPath: pathsOf(words[at + 1]), isJar: true };
    if (/^(?:--?version|-m|--module(?:=.*)?)$/.test(word)) return undefined;
    if (CLASS_PATH.test(word)) launch.classPath = pathsOf(words[++at]);
    else if (word.startsWith('--class-path=')) launch.classPath = pathsOf(word.slice(13));
    else if (VALUED.test(word)) at++;
    else if (word.includes('-Djava.awt.headless=true')) launch.isHeadless = true;
    else if (/^[\w$][\w.$/]*$/.test(word)) return { ...launch, mainClass: word };
  }
  return launch;
}
