/** The comments that speak to reqprov, in files of any language. */
import { LIMITS } from '../model/limits.js';
import type { Observation } from '../model/observation.js';
import type { Workspace } from './workspace.js';

/** A comment's mark, with no open quote before it on the line. */
const COMMENT =
  /^(?:[^"'`\n]|"[^"\n]*"|'[^'\n]*')*?((?:#|\/\/|\/\*+|^\s*(?:\*|;|--))[ \t]*reqprov[ \t]*:.*)/i;
const LONGEST_LINE = 2000;

/** `readers` has a method that read each file. A method that knows a file's comments has given them itself. */
export function commentsIn(
  { files }: Workspace,
  readers: ReadonlyMap<string, string>,
  seen: readonly Observation[],
): Observation[] {
  const known = new Set<string | null>();
  for (const { kind, file } of seen) if (kind === 'comment') known.add(file);
  const comments: Observation[] = [];
  for (const [path, method] of readers) {
    const file = files.get(path);
    if (!file || (file.kind !== 'script' && file.kind !== 'text') || file.size > LIMITS.scriptSize) continue;
    if (known.has(path) || file.namesReqprov === false) continue;
    let lines: string[] = [];
    try {
      lines = file.textSync().split('\n');
    } catch {
      // The method has said why.
    }
    for (const [at, line] of file.namesReqprov ? lines.entries() : []) {
      const text = line.length > LONGEST_LINE ? undefined : COMMENT.exec(line)?.[1];
      if (text) comments.push({ kind: 'comment', method, file: path, line: at + 1, text });
    }
  }
  return comments;
}
