/** Which files an rpm file attribute applies to. */
import { sortedSet } from '../../model/text.js';
import type { ClassifiedFile } from '../../core/file.js';
import type { Generated } from '../../core/generator-output.js';
import type { Job } from '../../core/job.js';
import { type Magic, magicOf } from '../../core/magic.js';
import { lstat } from '../../system/files.js';
import type { MacroEngine } from '../macros/engine.js';
import { posixRegex } from '../macros/posix-regex.js';

interface Pattern {
  path?: RegExp;
  magic?: RegExp;
  mime?: RegExp;
  flags: string[];
}

/** rpm takes these for granted by the suffix, and does not ask libmagic. */
const BY_SUFFIX: Record<string, [description: string, mime: string] | undefined> = {
  pm: ['Perl5 module source text', 'text/plain'],
  h: ['C Header', 'text/x-c'],
  c: ['C source', 'text/x-c'],
  la: ['libtool library file', 'text/plain'],
  pc: ['pkgconfig file', 'text/plain'],
};

function patternOf(engine: MacroEngine, prefix: string): Pattern {
  const regex = (key: string): RegExp | undefined => {
    const source = engine.value(prefix + key);
    return source ? posixRegex(source) : undefined;
  };
  return {
    path: regex('path'),
    magic: regex('magic'),
    mime: regex('mime'),
    flags: engine.value(`${prefix}flags`).split(/[\s,]+/),
  };
}

function matches(
  { path, magic, mime, flags }: Pattern,
  file: string,
  description: string,
  type: string,
): boolean {
  const byPath = path?.test(file) ?? false;
  const byContent = (mime?.test(type) ?? false) || (magic?.test(description) ?? false);
  return flags.includes('magic_and_path') && path && (magic ?? mime)
    ? byPath && byContent
    : byPath || byContent;
}

/** Folders count too: Python's dist-info is one. */
function foldersOf({ workspace }: Pick<Job, 'workspace'>, pattern: RegExp | undefined): Generated[] {
  const paths = [...workspace.listed].filter((path) => !workspace.files.has(path) && pattern?.test(path));
  const folders = sortedSet(paths).map((path) => ({
    path,
    diskPath: workspace.buildroot?.diskPath(path) ?? path,
    kind: 'folder',
  }));
  return folders.filter(({ diskPath }) => lstat(diskPath)?.isDirectory());
}

export async function filesOfAttribute(
  engine: MacroEngine,
  name: string,
  job: Pick<Job, 'workspace' | 'files'>,
): Promise<Generated[]> {
  const [include, exclude] = await engine.withLua(
    () => [patternOf(engine, `__${name}_`), patternOf(engine, `__${name}_exclude_`)] as const,
  );
  const onlyExecutable = include.flags.includes('exeonly');
  const pathDecides = include.flags.includes('magic_and_path') || !(include.magic ?? include.mime);
  const candidates = job.files.filter(
    (file) =>
      (file.executable || !onlyExecutable) && !(pathDecides && include.path && !include.path.test(file.path)),
  );
  const ask = async (key: 'magic' | 'mime'): Promise<Magic | undefined> =>
    candidates.length > 0 && (include[key] ?? exclude[key])
      ? magicOf(job, key === 'magic' ? 'description' : 'mime')
      : undefined;
  const [descriptions, types] = await Promise.all([ask('magic'), ask('mime')]);

  const applies = (path: string, description: string, type: string): boolean =>
    matches(include, path, description, type) && !matches(exclude, path, description, type);
  const appliesTo = (file: ClassifiedFile): boolean => {
    const known =
      file.kind === 'symlink' ? undefined : BY_SUFFIX[/\.(pm|h|c|la|pc)$/.exec(file.path)?.[1] ?? ''];
    return applies(
      file.path,
      known?.[0] ?? descriptions?.get(file) ?? '',
      known?.[1] ?? types?.get(file) ?? '',
    );
  };
  const folders = onlyExecutable
    ? []
    : foldersOf(job, include.path).filter(({ path }) => applies(path, 'directory', 'inode/directory'));
  return [...candidates.filter(appliesTo), ...folders];
}
