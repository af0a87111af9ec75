/**
 * Branches that choose a program by its name: `case $1 in *.xz) xz -d ;; *.bz2|bzip2) bzip2 -d ;; esac`.
 * This is a variable with several values, spelt another way, and it is judged the same.
 */
import { programKey } from '../state/traces.js';
import type { Shell } from './shell.js';
import type { Condition, Node, Word } from '../syntax/tree.js';
import { isStandardUtility } from '../knowledge/utilities.js';
import type { Use } from './uses.js';

/** A file name's suffix names a program too. */
const FORMAT_TOOLS = new Map(
  Object.entries({
    gz: 'gzip gunzip zcat',
    bz2: 'bzip2 bunzip2 bzcat',
    xz: 'unxz xzcat',
    lzma: 'unlzma lzcat',
    lz: 'lzip',
    lzo: 'lzop',
    lz4: 'unlz4 lz4cat',
    zst: 'zstd unzstd zstdcat',
    zip: 'unzip',
    rar: 'unrar',
    '7z': '7za 7zr',
  }).map(([suffix, programs]) => [suffix, programs.split(' ')]),
);

function wordsOfCondition(condition: Condition): Word[] {
  if (condition.kind === 'binary') {
    return /^==?$/.test(condition.operator) ? [condition.left, condition.right] : [];
  }
  return 'operands' in condition ? condition.operands.flatMap(wordsOfCondition) : [];
}

/** The words with which the condition of an `if` compares something. */
export function comparedWords(node: Node): Word[] {
  if (node.kind === 'test') return wordsOfCondition(node.condition);
  if (node.kind === 'and-or') return node.items.flatMap(comparedWords);
  if (node.kind !== 'simple') return [];
  const isEquals = (word: Word | undefined): boolean => word?.literal === '=' || word?.literal === '==';
  return node.words.filter((_, i) => isEquals(node.words[i - 1]) || isEquals(node.words[i + 1]));
}

export class Selection {
  private readonly chosen: Use[][] = [];

  constructor(private readonly shell: Shell) {}

  /** Follows one branch, which is taken when something matches one of the labels. */
  branch<T>(labels: () => readonly Word[], follow: () => T): T {
    const { uses, frame } = this.shell;
    const before = uses.list.length;
    const result = follow();
    if (uses.list.length === before) return result;
    const names = labels()
      .flatMap((word) => word.literal?.toLowerCase().match(/\w[\w+-]*/g) ?? [])
      .flatMap((name) => [name, ...(FORMAT_TOOLS.get(name) ?? [])]);
    const isNamed = (use: Use): boolean =>
      use.kind === 'command' &&
      use.scope === frame.scope &&
      names.includes(programKey(use.name)) &&
      !isStandardUtility(programKey(use.name));
    const named = names.length > 0 ? uses.list.slice(before).filter(isNamed) : [];
    if (named.length > 0) this.chosen.push(named);
    return result;
  }

  /** It is a choice among programs only if several branches each run their own. */
  close(): void {
    const uses = this.chosen.flat();
    if (this.chosen.length < 2 || uses.every(({ name }) => name === uses[0]!.name)) return;
    for (const use of uses) use.optional ??= 'it is one of several programs that are chosen by name';
  }
}
