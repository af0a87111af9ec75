/** The names under which a module or library is looked for. A `*` stands for an interpreter's tag, or for a version. */
import { INDEX_FILES, INTERPRETER_TAG } from '../languages/conventions.js';
import { baseName, folderOf } from '../model/paths.js';

const END_OF_STEM = /\.|-[\d*]/;

/** The same for a sought name and for all the files that it may mean. */
export function stemOf(path: string): string {
  const name = baseName(path);
  if (INDEX_FILES.includes(name)) return `${baseName(folderOf(path))}/`;
  const end = name.search(END_OF_STEM);
  return end < 0 ? name : name.slice(0, end);
}

/** `a.*.so` is `a.so`, with or without an interpreter's tag. `a-*.x` is `a-1.0.x`, but not `a-b-1.0.x`. */
export function isNamed(name: string, sought: string): boolean {
  const star = sought.indexOf('*');
  if (star < 0) return name === sought;
  const [before, after] = [sought.slice(0, star - 1), sought.slice(star + 1)];
  const middle = sought[star - 1] === '.' ? INTERPRETER_TAG : /^-\d/;
  return (
    name.startsWith(before) &&
    name.endsWith(after) &&
    middle.test(name.slice(before.length, name.length - after.length))
  );
}

/** The folder from which the sought file, such as `a/b.h`, is this path. Undefined if it is another file. */
export function rootOf(path: string, sought: string): string | undefined {
  const [folder, between] = [path.slice(0, path.lastIndexOf('/')), `/${sought}`.replace(/\/[^/]*$/, '')];
  return isNamed(baseName(path), baseName(sought)) && folder.endsWith(between)
    ? folder.slice(0, folder.length - between.length)
    : undefined;
}
