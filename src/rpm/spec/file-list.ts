/** The lines of `%files`. */
import { HOLE } from '../../model/text.js';
import { splitWords } from '../macros/words.js';
import type { SpecLine } from './lines.js';

export const UNEXPANDED = /%\{[^}]*\}|%[A-Za-z_]\w{2,}/;

const WHOLLY_UNKNOWN = new RegExp(`/[*?]*${HOLE}[*?${HOLE}]*(?:/|$)`);

export interface FileEntry {
  /** An absolute path or a glob. */
  pattern: string;
  line: number;
  /** `%dir`: the folder without what is in it. */
  shallow: boolean;
  excluded: boolean;
  /** `%ghost` files are not shipped, and `%doc` files are there to be read: neither gives dependencies. */
  inert: boolean;
  /** It need not exist. */
  optional: boolean;
  /** The mode that `%attr` or `%defattr` gives it. */
  mode?: number;
}

const DIRECTIVE =
  /(?<=^|\s)%(attr|defattr|config|verify|defverify|lang|caps|dev|dir|doc|docdir|license|readme|ghost|exclude|artifact|missingok|pubkey)(?:\s*\(([^)]*)\)|(?=\s|$))/g;

function modeOf(settings: string | undefined): number | undefined {
  const digits = /^\s*([0-7]+)/.exec(settings ?? '')?.[1];
  return digits === undefined ? undefined : parseInt(digits, 8);
}

export class FileListReader {
  private defaultMode: number | undefined;

  /** Adds the line's entries to the list. Returns the words that are no usable paths. */
  read({ text, line }: SpecLine, entries: FileEntry[]): string[] {
    if (/^\s*(?:#|$)/.test(text)) return [];
    const directives = new Map(
      Array.from(text.matchAll(DIRECTIVE), ([, name, settings]) => [name!, settings]),
    );
    if (directives.has('defattr')) this.defaultMode = modeOf(directives.get('defattr'));
    if (directives.has('docdir') || directives.has('dev')) return [];
    const isDocument = ['doc', 'license', 'readme'].some((name) => directives.has(name));
    const [excluded, isGhost] = [directives.has('exclude'), directives.has('ghost')];
    const unusable: string[] = [];
    for (const pattern of splitWords(text.replace(DIRECTIVE, ' '))) {
      const isAbsolute = pattern.startsWith('/');
      const isDoubtful = UNEXPANDED.test(pattern) || pattern.includes(HOLE);
      // A document without a path is copied from the build folder by rpm itself.
      if (isDoubtful || (!isAbsolute && !isDocument)) unusable.push(pattern);
      // What is unknown of a name may be anything, but a name that is all unknown would take whole folders.
      if (!isAbsolute || WHOLLY_UNKNOWN.test(pattern)) continue;
      const mode = modeOf(directives.get('attr')) ?? this.defaultMode;
      const optional = excluded || isGhost || isDoubtful;
      entries.push({
        pattern: pattern.replaceAll(HOLE, '*'),
        line,
        shallow: directives.has('dir'),
        excluded,
        inert: isDocument || isGhost,
        optional,
        mode,
      });
    }
    return unusable;
  }
}
