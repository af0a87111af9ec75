/** Problems that are known and accepted: a line of `PACKAGE KIND DEPENDENCY` for each. docs/check.md has the format. */
import { groupBy } from '../model/collections.js';
import { UsageError, quoted } from '../model/errors.js';
import type { Diagnostic } from '../model/report.js';
import { printable, sortedSet } from '../model/text.js';
import { readUserText } from '../system/files.js';
import { KINDS } from './problems.js';
import type { PackageProblem } from './report.js';

const HEADER = 'reqprov baseline 1';
const INTRODUCTION =
  '# Problems that `reqprov check --baseline` accepts: PACKAGE KIND DEPENDENCY. A # starts a comment.';

interface Entry {
  name: string;
  kind: string;
  dependency: string;
  line: number;
}

/** A new version of the package, or of what it needs, changes no entry. */
function withoutVersions(dependency: string): string {
  return printable(dependency)
    .replace(/\s*\(\s*[<=>][^)]*\)|\s+[<=>]+\s+[^\s)]+/g, '')
    .replace(/\s+/g, ' ')
    .replaceAll(' #', ' \\#');
}

/** Another index may give more alternatives, or another order. */
function membersOf(dependency: string): string[] {
  return dependency.replace(/^\((.*)\)$/, '$1').split(/\s*\|\s*| or /);
}

export class Baseline {
  private readonly entries: Entry[] = [];
  private readonly byName: Map<string, Entry[]>;
  private readonly lines: string[];
  private readonly matched = new Set<Entry>();
  private readonly checked = new Set<string>();
  private readonly added: string[] = [];

  static read(path: string): Baseline {
    return new Baseline(path, readUserText(path, 'the baseline'));
  }

  constructor(
    private readonly path: string,
    text = `${HEADER}\n${INTRODUCTION}`,
  ) {
    this.lines = text.trimEnd().split('\n');
    let hasHeader = false;
    for (const [at, raw] of this.lines.entries()) {
      const content = raw
        .replace(/(?:^|\s)#.*/s, '')
        .trim()
        .replace(/\s+/g, ' ');
      if (content === '') continue;
      const [name = '', kind = '', ...rest] = content.split(' ');
      const fail = (message: string): never => {
        throw new UsageError(`${path}:${at + 1}: ${message}, found ${quoted(content)}`);
      };
      // Baselines of several machines may simply be joined.
      if (content === HEADER) hasHeader = true;
      else if (/^reqprov baseline \d+$/.test(content)) {
        fail(`this release reads '${HEADER}'; a later one is needed`);
      } else if (!hasHeader) fail(`a baseline begins with '${HEADER}'`);
      else if (rest.length === 0 || !KINDS.some((known) => known.name === kind)) {
        fail('expected a package, a kind of problem and a dependency');
      } else this.entries.push({ name, kind, dependency: withoutVersions(rest.join(' ')), line: at + 1 });
    }
    if (!hasHeader) throw new UsageError(`${path}: a baseline begins with '${HEADER}'`);
    this.byName = groupBy(this.entries, ({ name }) => name);
  }

  /** Those of a package's problems that have an entry. With `adds`, each error and warning gets one. */
  accepted(packageName: string, problems: readonly PackageProblem[], adds: boolean): PackageProblem[] {
    const name = printable(packageName).replace(/[\s#]/g, '_');
    this.checked.add(name);
    return problems.filter(({ kind, level, dependency }) => {
      const plain = withoutVersions(dependency!);
      const members = membersOf(plain);
      const entries = (this.byName.get(name) ?? []).filter(
        (entry) =>
          entry.kind === kind && membersOf(entry.dependency).some((member) => members.includes(member)),
      );
      entries.forEach((entry) => this.matched.add(entry));
      if (entries.length > 0 || !adds || level === 'note') return entries.length > 0;
      this.added.push(`${name} ${kind} ${plain}`);
      return true;
    });
  }

  diagnostics(): Diagnostic[] {
    const warning = (message: string): Diagnostic => ({
      level: 'warning',
      method: null,
      file: this.path,
      message,
    });
    const others = sortedSet([...this.byName.keys()].filter((name) => !this.checked.has(name)));
    const shown = `${others.slice(0, 5).join(', ')}${others.length > 5 ? ` and ${others.length - 5} more` : ''}`;
    return [
      ...this.stale().map(({ name, kind, dependency, line }) => ({
        ...warning(`'${name} ${kind} ${dependency}' no longer matches a problem; remove it`),
        line,
      })),
      ...(others.length > 0 ? [warning(`it has entries for packages that were not checked: ${shown}`)] : []),
    ];
  }

  /** Comments stay, and so do the entries of packages that were not checked. */
  updatedText(): string {
    const dropped = new Set(this.stale().map(({ line }) => line - 1));
    return [...this.lines.filter((_, at) => !dropped.has(at)), ...sortedSet(this.added), ''].join('\n');
  }

  private stale(): Entry[] {
    return this.entries.filter((entry) => this.checked.has(entry.name) && !this.matched.has(entry));
  }
}
