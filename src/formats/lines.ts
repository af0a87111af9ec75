/** What the line-based configuration formats share. */

/** The lines that are neither empty nor comments, with those that end in a backslash joined by the separator. */
export function* logicalLines(
  text: string,
  separator: string,
  comment = /^\s*#/,
): Generator<[text: string, line: number]> {
  let pending: [string, number] | undefined;
  for (const [index, raw] of text.split('\n').entries()) {
    if (comment.test(raw)) continue;
    const [before, line] = pending ?? ['', index + 1];
    let backslashes = 0;
    while (raw[raw.length - 1 - backslashes] === '\\') backslashes++;
    pending = backslashes % 2 ? [before + raw.slice(0, -1) + separator, line] : undefined;
    if (!pending && (before + raw).trim() !== '') yield [(before + raw).trim(), line];
  }
  if (pending) yield [pending[0].trim(), pending[1]];
}

/** Words parted by white space, with their quotes and backslashes still in them. */
export function quotedWords(text: string): string[] {
  return text.match(/(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\\.|\S)+/g) ?? [];
}

/** Takes the quotes away, and leaves the backslashes. */
export function withoutQuotes(word: string): string {
  return word.replace(/"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|(\\.)/g, '$1$2$3');
}
