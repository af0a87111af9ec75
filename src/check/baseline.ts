/** Problems that are known and accepted: a line of `PACKAGE KIND DEPENDENCY` for each. docs/check.md has the format. */
import { groupBy } from '../model/collections.js';
import { UsageError, quoted } from '../model/errors.js';
import type { Diagnostic } from '../model/report.js';
import { printable, sortedSet } from '../model/text.js';
import { readUserText } from '../system/files.js';
import { KINDS } from './problems.js';
import { membersIn, namesOf, withoutVersions } from './names.js';
import type { CheckedPackage, PackageProblem } from './report.js';

const HEADER = 'reqprov baseline 1';
const INTRODUCTION =
  '# Problems that `reqprov check --baseline` accepts: PACKAGE KIND DEPENDENCY. A # starts a comment.';

interface Entry {
  /** The package, perhaps with `@RELEASE`. */
  name: string;
  kind: string;
  dependency: string;
  comment: string | undefined;
  line: number;
}

const inEntry = (name: string): string => withoutVersions(name).replaceAll(' #', ' \\#');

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
      } else {
        this.entries.push({
          name,
          kind,
          dependency: inEntry(rest.join(' ')),
          comment: /\s#+(.*)/.exec(raw)?.[1]!.trim(),
          line: at + 1,
        });
      }
    }
    if (!hasHeader) throw new UsageError(`${path}: a baseline begins with '${HEADER}'`);
    this.byName = groupBy(this.entries, ({ name }) => name);
  }

  /** Moves the problems that have an entry to `accepted`. With `adds`, each error and warning gets one. */
  apply(results: readonly CheckedPackage[], adds: boolean): CheckedPackage[] {
    const keyOf = ({ kind, dependency }: PackageProblem): string => `${kind} ${inEntry(dependency ?? '')}`;
    return results.map((result) => {
      if (result.name === null) return result;
      const name = printable(result.name).replace(/[\s#]/g, '_');
      const labels = [name, ...(result.release ? [`${name}@${result.release}`] : [])];
      // A package that was not checked in full may still have what its entries name.
      if (result.complete) labels.forEach((label) => this.checked.add(label));
      const own = labels.flatMap((label) => this.byName.get(label) ?? []);
      const [problems, accepted]: [PackageProblem[], PackageProblem[]] = [[], []];
      for (const problem of result.problems) {
        const entries = this.entriesFor(problem, own);
        // To accept that an index is lacking would turn every later run green.
        const isOfRun =
          problem.kind === 'unchecked' && problem.dependency !== 'relations' && !problem.uses[0]?.file;
        const isAdded =
          adds && entries.length === 0 && problem.level !== 'note' && problem.dependency !== null && !isOfRun;
        const isShared =
          isAdded && results.every((other) => other.problems.some((one) => keyOf(one) === keyOf(problem)));
        if (isAdded) this.added.push(`${isShared ? name : labels.at(-1)} ${keyOf(problem)}`);
        const reason = entries.map(({ comment }) => comment).find(Boolean);
        if (reason) accepted.push({ ...problem, reason, originalReason: problem.reason });
        else (entries.length > 0 || isAdded ? accepted : problems).push(problem);
      }
      return { ...result, problems, accepted };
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

  /** An entry names the dependency, or else there is one for the command, module or soname of each use. */
  private entriesFor(problem: PackageProblem, all: readonly Entry[]): Entry[] {
    const naming = (names: readonly string[]): Entry[] =>
      all.filter(
        ({ kind, dependency }) =>
          kind === problem.kind &&
          membersIn(dependency).some((member) => names.map(inEntry).includes(member)),
      );
    const byUse = problem.uses.map(({ command }) => naming(command === null ? [] : [command]));
    const direct = naming(namesOf(problem));
    for (const entry of [...direct, ...byUse.flat()]) this.matched.add(entry);
    return direct.length > 0 || byUse.some(({ length }) => length === 0) ? direct : byUse.flat();
  }

  private stale(): Entry[] {
    return this.entries.filter((entry) => this.checked.has(entry.name) && !this.matched.has(entry));
  }
}
