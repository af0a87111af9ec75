/** Judges each use: hard, weak, one of several alternatives, or nothing. */
import { groupBy, uniqueBy, wordSet } from '../../model/collections.js';
import { type Absence, type Fact, type Site, isInCommandFolder, programKey } from '../state/traces.js';
import type { Directive } from '../syntax/tree.js';
import type { Use } from '../execution/uses.js';

export type Verdict = {
  site: Site;
  explanation?: string;
  /** It is called as a function would be, and its own file does not define it. */
  mayBeFunction?: boolean;
} & (
  | { kind: 'command' | 'source'; name: string; weak: boolean; probed?: string[] }
  | { kind: 'one-of'; names: string[] }
  | { kind: 'function' | 'dynamic' | 'excluded'; name: string }
);

/** What a script runs to say that a tool is missing, or to do nothing. None of these stands in for that tool. */
const MESSENGERS = wordSet(
  'logger gettext eval_gettext ngettext echo printf tput basename date wall mail sleep true false',
);

const keyOf = ({ name }: { name: string }): string => programKey(name);
const place = ({ site }: Fact, from: Site): string =>
  site.file === from.file ? `line ${site.line}` : `${site.file}:${site.line}`;

/** The failed probes of which one had to succeed for the script not to end with this error. */
function demandOf(absences: readonly Absence[]): Fact[] {
  const members: Fact[] = [];
  for (const { fact, tolerated, substitutes } of absences.toReversed()) {
    const replaced = [...substitutes].every((name) => members.some((member) => member.name === name));
    if (!tolerated && replaced && (members[0]?.kind ?? fact.kind) === fact.kind) members.unshift(fact);
    else if (members.length === 0) break;
  }
  return uniqueBy(members, keyOf);
}

class Judge {
  readonly verdicts: Verdict[] = [];
  /** What runs under a probe for itself. */
  private readonly guarded: Set<string>;
  private readonly demanded = new Map<string, Fact>();
  private readonly alternatives = new Map<string, string[]>();
  private readonly fallbacks = new Map<Use, string[]>();

  constructor(
    private readonly uses: readonly Use[],
    private readonly directiveFor: (name: string, site: Site) => Directive | undefined,
  ) {
    const followedUp = new Set(uses.map(({ guard }) => guard?.site));
    for (const use of uses) {
      if (use.trial && (!use.trial.attempt || followedUp.has(use.trial.site))) use.guard = use.trial;
    }
    this.guarded = new Set(uses.filter((use) => use.guard).map(keyOf));
  }

  /** A probe whose failure ends the script is a requirement, whether or not the program is then run. */
  addDemands(failures: readonly Absence[][]): void {
    // A test of any other path may be about data, unless the path is then run or sourced.
    const counts = ({ name }: Fact): boolean =>
      !name.includes('/') || isInCommandFolder(name) || this.guarded.has(name);
    // Attempts that fail in turn, as on a file of unknown format, do not stand in for each other.
    const apart = (facts: Fact[]): Fact[][] =>
      facts.some(({ attempt }) => attempt) ? facts.map((fact) => [fact]) : [facts];
    const unguarded = groupBy(
      this.uses.filter(({ kind, guard }) => kind === 'command' && !guard),
      keyOf,
    );
    const demands = uniqueBy(failures.map(demandOf).flatMap(apart), (facts) =>
      facts.map(({ name, site }) => `${name}:${site.line}`).join(),
    );
    for (const facts of demands.filter((members) => members.length > 0 && members.every(counts))) {
      const [first] = facts as [Fact];
      if (facts.length === 1) {
        this.demanded.set(keyOf(first), first);
        this.add(
          first.kind === 'file' ? 'source' : 'command',
          first.name,
          first.site,
          false,
          'the script ends with an error when it is missing',
        );
      } else {
        const names = facts.map(({ name }) => name);
        this.addAlternatives(names, first.site, 'the script ends with an error when all are missing');
        // A script that accepts any one and seems to run them all makes its choice in a way that was not followed.
        const runs = facts.map((fact) => unguarded.get(keyOf(fact)));
        if (!runs.includes(undefined)) for (const use of runs.flat()) this.fallbacks.set(use!, names);
      }
    }
  }

  /** In `if have pigz; then pigz; else gzip; fi`, gzip is the one program that runs only in place of pigz. */
  findFallbacks(): void {
    const runs = this.uses.filter(
      ({ kind, guard, optional }) => (kind === 'command' || kind === 'source') && !guard && !optional,
    );
    const preferred = (use: Use): Fact[] =>
      use.insteadOf.filter((fact) => this.guarded.has(keyOf(fact)) && keyOf(fact) !== keyOf(use));
    const needed = new Set([
      ...this.demanded.keys(),
      ...runs.filter((use) => preferred(use).length === 0).map(keyOf),
    ]);
    const candidates = runs.filter((use) => !needed.has(keyOf(use)) && !MESSENGERS.has(keyOf(use)));
    // One probe may be answered in several places, each with a fallback of its own.
    for (const group of groupBy(candidates, (use) => preferred(use).at(-1)!.site).values()) {
      if (new Set(group.map(keyOf)).size > 1) continue;
      for (const use of group) {
        const names = preferred(use).map(({ name }) => name);
        if (names.some((name) => needed.has(programKey(name)))) continue;
        const members = uniqueBy([...names, use.name], programKey);
        this.fallbacks.set(use, members);
        for (const name of names) this.alternatives.set(programKey(name), members);
      }
    }
  }

  judge(use: Use): void {
    const { kind, name, site, guard, optional } = use;
    if (kind === 'function' || kind === 'dynamic') {
      return void this.verdicts.push({ kind, name, site, mayBeFunction: use.mayBeFunction });
    }
    const demand = this.demanded.get(keyOf(use));
    const members =
      this.fallbacks.get(use) ?? (guard && !demand ? this.alternatives.get(keyOf(use)) : undefined);
    if (members) this.addAlternatives(members, site, 'the script uses the first of them that it finds');
    else if (guard && demand) {
      this.add(
        kind,
        name,
        site,
        false,
        `the script ends with an error when it is missing (${place(demand, site)})`,
      );
    } else if (guard && kind === 'source') {
      this.verdicts.push({
        kind: 'excluded',
        name,
        site,
        explanation: `it is read only if it exists (${place(guard, site)})`,
      });
    } else if (guard === use.trial && guard) {
      this.add(kind, name, site, true, 'it is only tried, with its errors discarded');
    } else if (guard) {
      this.add(kind, name, site, true, `it runs only if the probe at ${place(guard, site)} finds it`);
    } else this.add(kind, name, site, optional !== undefined, optional);
    const verdict = this.verdicts.at(-1);
    if (verdict?.kind !== 'command' || members) return;
    verdict.mayBeFunction = use.mayBeFunction;
    const probed = use.beside?.filter((fact) => this.isOptional(fact)).map((fact) => fact.name);
    if (probed?.length && verdict.explanation === undefined) verdict.probed = probed;
  }

  private isOptional(fact: Fact): boolean {
    const key = keyOf(fact);
    return !this.demanded.has(key) && !this.alternatives.has(key);
  }

  private add(
    kind: 'command' | 'source',
    name: string,
    site: Site,
    weak: boolean,
    explanation?: string,
  ): void {
    const directive = this.directiveFor(name, site);
    if (!directive) return void this.verdicts.push({ kind, name, site, weak, explanation });
    const said = `the comment 'reqprov: ${directive.verb}' at line ${directive.line} says so`;
    if (directive.verb === 'ignore') this.verdicts.push({ kind: 'excluded', name, site, explanation: said });
    else this.verdicts.push({ kind, name, site, weak: directive.verb === 'optional', explanation: said });
  }

  private addAlternatives(names: string[], site: Site, explanation: string): void {
    for (const name of names) this.alternatives.set(programKey(name), names);
    const verbs = names.map((name) => this.directiveFor(name, site)?.verb);
    // An ignored member drops out. Any other word from the author settles the matter, and leaves the rest weak.
    const settled = verbs.includes('optional') || verbs.includes('require');
    const left = names.filter((_, i) => !settled && verbs[i] === undefined);
    for (const name of names) if (!left.includes(name)) this.add('command', name, site, true, explanation);
    if (left.length > 0) this.verdicts.push({ kind: 'one-of', names: left, site, explanation });
  }
}

export function judge(
  uses: readonly Use[],
  failures: readonly Absence[][],
  directiveFor: (name: string, site: Site) => Directive | undefined,
): Verdict[] {
  const court = new Judge(uses, directiveFor);
  court.addDemands(failures);
  court.findFallbacks();
  for (const use of uses) court.judge(use);
  // A line that is reached both with and without a guard is simply hard.
  const siteKey = (verdict: Verdict): string =>
    `${verdict.site.file} ${verdict.site.line} ${'name' in verdict && verdict.name}`;
  const isHard = (verdict: Verdict): boolean => 'weak' in verdict && !verdict.weak && !verdict.probed;
  const hard = new Set(court.verdicts.filter(isHard).map(siteKey));
  return court.verdicts.filter(
    (verdict) => !('weak' in verdict) || isHard(verdict) || !hard.has(siteKey(verdict)),
  );
}
