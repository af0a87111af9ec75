/** What an environment of the package lacks, although it has the outer package or the rest of the standard library. */
import type { FileView } from '../../method.js';
import { wordSet } from '../../model/collections.js';
import { folderOf } from '../../model/paths.js';
import type { Environment } from './environments.js';
import type { PythonImport } from './module.js';

/** With these, a package makes modules that have no file. */
const MAKES_MODULES = /\bsys\.modules\b|\b__path__\b|\bmeta_path\b|declare_namespace|\bapipkg\b/;
/** The parts of the standard library that a build for Linux compiles, into the interpreter or into lib-dynload. */
const COMPILED = wordSet(`
  _blake2 _bz2 _contextvars _csv _ctypes _curses _hashlib _lzma _multiprocessing _posixsubprocess _random _socket _sqlite3
  _ssl _struct _tkinter array binascii cmath fcntl grp math mmap pyexpat readline resource select syslog termios
  unicodedata zlib`);

/** The submodule that is not there. `found` are the files of the import's outer parts. */
export function absentSubmodule(
  { module = '', level }: PythonImport,
  importer: string,
  found: readonly string[],
  buildroot: FileView,
): string | undefined {
  const parts = module.split('.').filter(Boolean);
  let folder = level > 0 ? folderOf(importer) : found[0]?.slice(0, found[0].lastIndexOf(`/${parts[0]}/`));
  if (folder === undefined || (level === 0 && !found[0]!.includes(`/${parts[0]}/`))) return undefined;
  for (let up = 1; up < level; up++) folder = folderOf(folder);
  for (const [at, part] of parts.entries()) {
    const init = buildroot.open(`${folder}/__init__.py`);
    if (init && MAKES_MODULES.test(init.textSync())) return undefined;
    if (buildroot.glob(`${folder}/${part}.*`).length > 0) return undefined;
    if (buildroot.glob(`${folder}/${part}`).length === 0) {
      return init && `${'.'.repeat(level)}${parts.slice(0, at + 1).join('.')}`;
    }
    folder += `/${part}`;
  }
  return undefined;
}

/** Whether a whole Python lacks a compiled module for which it has no file. Its build says which are built in. */
export function lacksCompiled(name: string, { standard }: Environment, buildroot: FileView): boolean {
  if (!standard || !COMPILED.has(name)) return false;
  const settings = buildroot
    .glob(`${standard}/_sysconfigdata*.py`)
    .map((path) => buildroot.open(path)?.textSync())
    .find(Boolean);
  const names = (key: string): string[] | undefined =>
    new RegExp(`["']${key}["']:((?:\\s*["'][^"']*["'])+)`).exec(settings ?? '')?.[1]!.split(/[\s"']+/);
  const built = names('MODBUILT_NAMES');
  return (
    built !== undefined && (!built.includes(name) || (names('MODSHARED_NAMES')?.includes(name) ?? false))
  );
}
