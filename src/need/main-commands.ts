/** Which of a package's commands do its main job. */
import { baseName } from '../model/paths.js';
import { globMatcher } from '../system/glob.js';
import type { PackagedFile } from './roles.js';

/** What packagers add to a program's name, and what a buildroot's folder has after it. */
const PACKAGE_SUFFIX = /-(?:base|bin|cli|common|core|runtime|scripts|tools|utils)$/;
const BUILD_SUFFIX = /[-_]\d.*$/;
const OPTIONAL_SHELL = /^(?:t?csh|fish|[mp]?ksh\d*|zsh)$/;

const plain = (name: string): string =>
  name
    .toLowerCase()
    .replace(/\.(?:sh|bash|pl|py|rb)$/, '')
    .replace(/[^a-z\d+]/g, '');

export function matching(files: readonly PackagedFile[], globs: readonly string[]): PackagedFile[] {
  const matches = globMatcher(globs);
  return files.filter(({ path }) => matches(path) || matches(baseName(path)));
}

/** Finds the globs of `--main` that match no file. */
export class MainGlobs {
  private unmatched: readonly string[];

  constructor(globs: readonly string[] = []) {
    this.unmatched = globs;
  }

  see(paths: Iterable<string>): void {
    if (this.unmatched.length === 0) return;
    const names = [...paths].flatMap((path) => [path, baseName(path)]);
    this.unmatched = this.unmatched.filter((glob) => !names.some(globMatcher([glob])));
  }

  warnings(): string[] {
    return this.unmatched.map((glob) => `--main '${glob}' matches the name or installed path of no file`);
  }
}

/** The commands that are named like the package. */
export function namesakes(commands: readonly PackagedFile[], name: string | null): PackagedFile[] {
  if (name === null) return [];
  const bare = name.replace(BUILD_SUFFIX, '');
  for (const spelling of [name, bare, bare.replace(PACKAGE_SUFFIX, '')].map(plain)) {
    const found = commands.filter(({ path }) => plain(baseName(path)) === spelling);
    if (found.length > 0) return found;
  }
  return [];
}

/** A script for csh, fish, ksh or zsh is there for the users of that shell, unless the package has no other. */
export function withoutOptionalShells(commands: readonly PackagedFile[]): readonly PackagedFile[] {
  const others = commands.filter(({ interpreter = '' }) => !OPTIONAL_SHELL.test(interpreter));
  return others.length > 0 ? others : commands;
}
