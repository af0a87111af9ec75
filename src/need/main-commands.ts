/** Which of a package's commands do its main job. */
import type { InputFile } from '../method.js';
import { isOptionalShell } from '../formats/shebang.js';
import { baseName } from '../model/paths.js';
import { globMatcher } from '../system/glob.js';

export type PackagedFile = Pick<InputFile, 'path' | 'kind' | 'executable' | 'interpreter' | 'linkTarget'>;

/** What packagers add to a program's name, and what a buildroot's folder has after it. */
const PACKAGE_SUFFIX = /-(?:base|bin|cli|common|core|runtime|scripts|tools|utils)$/;
const BUILD_SUFFIX = /[-_]\d.*$/;
const EXTENSION = /\.[a-z]{2,4}$/;

export function plainName(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d+]/g, '');
}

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
  for (const spelling of [name, bare, bare.replace(PACKAGE_SUFFIX, '')].map(plainName)) {
    const found = commands.filter(({ path }) =>
      [baseName(path), baseName(path).replace(EXTENSION, '')].map(plainName).includes(spelling),
    );
    if (found.length > 0) return found;
  }
  return [];
}

/** A script for a shell that only some users choose is there for them, unless the package has no other. */
export function withoutOptionalShells(commands: readonly PackagedFile[]): readonly PackagedFile[] {
  const others = commands.filter(({ interpreter = '' }) => !isOptionalShell(interpreter));
  return others.length > 0 ? others : commands;
}
