import { baseName } from '../../../model/paths.js';
import type { Position } from './scope.js';

export interface Site {
  readonly file: string;
  readonly line: number;
  /** The wrappers, functions and variables that lead there. */
  readonly chain: readonly string[];
  readonly position?: Position;
}

/** What one probe has shown. */
export interface Fact {
  /** A command's name, or a path. */
  readonly name: string;
  /** The `programKey` of the name. */
  readonly key: string;
  readonly kind: 'program' | 'file';
  readonly present: boolean;
  /** The probe was a run of the program, which may also have failed for other reasons than its absence. */
  readonly isAttempt: boolean;
  readonly site: Site;
  /** The restriction under which it failed. */
  readonly restriction: number;
}

const IN_COMMAND_FOLDER = /\/(?:s?bin|games)\/[^/]+$/;

export function isInCommandFolder(path: string): boolean {
  return IN_COMMAND_FOLDER.test(path);
}

/** `/usr/bin/gzip` and `gzip` are the same program. */
export function programKey(name: string): string {
  return name.includes('/') && isInCommandFolder(name) ? baseName(name) : name;
}

export function presence(name: string, kind: Fact['kind'], site: Site, isAttempt = false): Fact {
  const key = programKey(name);
  return { name, key, kind: key === name ? kind : 'program', present: true, isAttempt, site, restriction: 0 };
}

export function absence({ name, key, kind, isAttempt, site }: Fact, restriction: number): Fact {
  return { name, key, kind, present: false, isAttempt, site, restriction };
}

export function hasFact(facts: readonly Fact[], name: string, present: boolean): boolean {
  for (let i = 0; i < facts.length; i++) {
    if (facts[i]!.present === present && facts[i]!.name === name) return true;
  }
  return false;
}

export function withStep({ file, line, chain, position }: Site, step: string): Site {
  return { file, line, chain: [...chain, step], position };
}
