/** What runs of a package's tests have shown: a line of `FILE VERB THING` for each use. docs/record.md has the format. */
import { UsageError, quoted } from '../model/errors.js';
import { compareBytes, fromBytes, isPrintable, toBytes } from '../model/text.js';

const HEADER = 'reqprov recording 1';
export const VERBS = ['needs', 'uses', 'copes-without'] as const;

export interface Entry {
  /** The installed path of the package's program. */
  file: string;
  verb: (typeof VERBS)[number];
  /** A command, a soname or an absolute path. */
  thing: string;
}

interface Line extends Entry {
  number?: number;
  /** The comments that stand above it, and the one at its end. */
  above: string[];
  comment: string;
}

const hex = (text: string): string => Buffer.from(toBytes(text)).toString('hex').replace(/../g, '\\x$&');
const escaped = (word: string): string =>
  Array.from(word, (char) =>
    /[\s\\#]/.test(char) || !isPrintable(char) || !char.isWellFormed() ? hex(char) : char,
  ).join('');
const unescaped = (word: string): string =>
  word.replace(/(?:\\x[\da-f]{2})+/gi, (bytes) => fromBytes(Buffer.from(bytes.replaceAll('\\x', ''), 'hex')));

export class Recording {
  readonly lines: Line[] = [];
  /** What stands before the first entry's own comments, and after the last entry. */
  private head = [HEADER];
  private tail: string[] = [];

  /** Without a text, it is a new one. */
  constructor(
    readonly path: string,
    text?: string,
  ) {
    let hasHeader = false;
    for (const [at, raw] of (text?.trimEnd().split('\n') ?? []).entries()) {
      const [, content = '', comment = ''] = /^\s*(.*?)((?:^|\s+)#.*)?\s*$/s.exec(raw.trim())!;
      const [file = '', verb = '', thing = '', ...rest] = content.split(/\s+/);
      const fail = (message: string): never => {
        throw new UsageError(`${path}:${at + 1}: ${message}, found ${quoted(content)}`);
      };
      if (content === '') this.tail.push(raw.trimEnd());
      // Recordings of several tests may simply be joined.
      else if (`${file} ${verb} ${thing}` === HEADER) {
        if (!hasHeader) this.head = [...this.tail.splice(0), raw.trim()];
        hasHeader = true;
      } else if (/^reqprov recording \d+$/.test(content)) {
        fail(`this release reads '${HEADER}'; a later one is needed`);
      } else if (!hasHeader) fail(`a recording begins with '${HEADER}'`);
      else if (
        !file.startsWith('/') ||
        !VERBS.includes(verb as 'uses') ||
        !/^(?:\/.+|[^/]+)$/.test(thing) ||
        rest.length > 0
      ) {
        fail(
          `expected an installed path, one of ${VERBS.join(', ')}, and a command, a soname or an absolute path`,
        );
      } else {
        if (this.lines.length === 0) this.head.push(...this.tail.splice(0, this.tail.lastIndexOf('') + 1));
        this.lines.push({
          file: unescaped(file),
          verb: verb as 'uses',
          thing: unescaped(thing),
          number: at + 1,
          above: this.tail.splice(0),
          comment,
        });
      }
    }
    if (text !== undefined && !hasHeader) {
      throw new UsageError(`${path}: a recording begins with '${HEADER}'`);
    }
    if (this.lines.length === 0) this.head.push(...this.tail.splice(0));
  }

  /** A test runs only a part of a program, so no line is dropped and no `needs` is taken back. Returns the verb that stands. */
  add(entry: Entry): Entry['verb'] {
    const old = this.lines.find(({ file, thing }) => file === entry.file && thing === entry.thing);
    if (!old) this.lines.push({ ...entry, above: [], comment: '' });
    else if (old.verb !== 'needs' && entry.verb !== 'uses') old.verb = entry.verb;
    return (old ?? entry).verb;
  }

  text(): string {
    const sorted = this.lines.toSorted(
      (a, b) => compareBytes(a.file, b.file) || compareBytes(a.thing, b.thing),
    );
    const body = sorted.flatMap(({ file, verb, thing, above, comment }) => [
      ...above,
      `${escaped(file)} ${verb} ${escaped(thing)}${comment}`,
    ]);
    return [...this.head, ...body, ...this.tail, ''].join('\n');
  }
}
