/** Judges each use: hard, weak, one of several alternatives, or nothing. It only reads the records. */
import { groupBy, uniqueBy } from '../../../model/collections.js';
import { type Circumstance, PLAINLY, type Way, under } from '../../../model/facts.js';
import type { Activation, Records, Occurrence } from '../execution/uses.js';
import { FOREIGN_BUILTINS, MESSENGERS, ROOT_TOOLS } from '../knowledge/programs.js';
import { isFileOfSystem } from '../conditions/systems.js';
import { PREFIX } from '../knowledge/variables.js';
import { type Fact, type Site, isInCommandFolder, programKey } from '../state/facts.js';
import type { Position } from '../state/scope.js';
import type { History } from '../state/traces.js';
import { Restriction } from '../state/values.js';
import { Branches } from './branches.js';
import { type Situation, situationsOf } from './situations.js';
import { type Demand, findDemands, withoutWeaker } from './demands.js';
import { Guards } from './guards.js';
import { type Verdict, verdictOf, withoutRepeats } from './verdict.js';
import { Ways, both, fewest, without } from './ways.js';

const keyOf = ({ use }: Situation): string => use.key;
const place = ({ site }: Fact, from: Site): string =>
  site.file === from.file ? `line ${site.line}` : `${site.file}:${site.line}`;

const SHIPPED_DATA = /^\/usr\/(?:lib\w*|share)\/[^/]+\//;

class Judge {
  readonly verdicts: Verdict[] = [];
  /** What runs under a probe for itself. */
  private readonly guarded: Set<string>;
  private readonly demanded = new Map<string, Demand>();
  private readonly alternatives = new Map<string, string[]>();
  private readonly fallbacks = new Map<Occurrence, string[]>();

  /** The ways to the probes and exits that demand each program. */
  private readonly demandWays = new Map<string, readonly Way[]>();
  /** The ways to the verdicts that are being added. */
  private origin = PLAINLY;

  constructor(
    private readonly all: readonly Situation[],
    private readonly guards: Guards,
    private readonly ways: Ways,
  ) {
    this.guarded = new Set(all.filter(({ guard }) => guard).map(keyOf));
  }

  /** A probe whose failure ends the script is a requirement, whether or not the program is then run. */
  addDemands(demands: readonly Demand[]): void {
    // A test of any other path may be about data, unless the path is then run or sourced.
    const counts = ({ name }: Fact): boolean =>
      !name.includes('/') || isInCommandFolder(name) || this.guarded.has(name);
    for (const demand of demands) {
      const [{ name, site }, ...others] = demand.facts as [Fact, ...Fact[]];
      if (others.length > 0 || counts(demand.facts[0]!) || !SHIPPED_DATA.test(name)) continue;
      this.origin = this.waysOfDemand(demand);
      this.push(verdictOf('data', name, site, undefined, 'the script ends with an error when it is missing'));
    }
    let unguarded: Map<string, Situation[]> | undefined;
    for (const demand of withoutWeaker(demands.filter(({ facts }) => facts.every(counts)))) {
      const { facts } = demand;
      const first = facts[0]!;
      this.origin = this.waysOfDemand(demand);
      if (facts.length === 1) {
        if (!this.demanded.has(first.key)) this.demanded.set(first.key, demand);
        this.demandWays.set(first.key, fewest([...(this.demandWays.get(first.key) ?? []), ...this.origin]));
        this.add(
          first.kind === 'file' ? 'source' : 'command',
          first.name,
          first.site,
          undefined,
          'the script ends with an error when it is missing',
        );
        continue;
      }
      const names = facts.map(({ name }) => name);
      this.addAlternatives(names, first.site, 'the script ends with an error when all are missing');
      // A script that accepts any one and seems to run them all makes its choice in a way that was not followed.
      unguarded ??= groupBy(
        this.all.filter(({ use, guard }) => use.kind === 'command' && !guard),
        keyOf,
      );
      const runs = facts.map(({ key }) => unguarded!.get(key));
      if (!runs.includes(undefined)) for (const run of runs.flat()) this.fallbacks.set(run!.use, names);
    }
  }

  /** In `if have pigz; then pigz; else gzip; fi`, gzip is the one program that runs only in place of pigz. */
  findFallbacks(): void {
    if (this.guarded.size === 0) return;
    const runs = this.all.filter(({ guard, optional }) => !guard && !optional);
    const preferred = ({ use, insteadOf }: Situation): readonly Fact[] =>
      insteadOf.length === 0
        ? insteadOf
        : insteadOf.filter(({ key }) => this.guarded.has(key) && key !== use.key);
    const needed = new Set([
      ...this.demanded.keys(),
      ...runs.filter((run) => preferred(run).length === 0).map(keyOf),
    ]);
    const candidates = runs.filter(({ use }) => !needed.has(use.key) && !MESSENGERS.has(use.key));
    // One probe may be answered in several places, each with a fallback of its own.
    for (const group of groupBy(candidates, (run) => preferred(run).at(-1)!.site).values()) {
      if (new Set(group.map(keyOf)).size > 1) continue;
      for (const run of group) {
        const facts = preferred(run);
        if (facts.some(({ key }) => needed.has(key))) continue;
        const members = uniqueBy([...facts.map(({ name }) => name), run.use.name], programKey);
        this.fallbacks.set(run.use, members);
        for (const { key } of facts) this.alternatives.set(key, members);
      }
    }
  }

  judge(situation: Situation): void {
    const { use, guard, optional, restriction } = situation;
    const { kind, name, site } = use;
    const demand = guard && this.demanded.get(use.key);
    const members =
      this.fallbacks.get(use) ?? (guard && !demand ? this.alternatives.get(use.key) : undefined);
    const isForAll = restriction < Restriction.distribution;
    this.origin = this.waysOfUse(situation, members !== undefined);
    if (members && isForAll) {
      return this.addAlternatives(members, site, 'the script uses the first of them that it finds');
    }
    let verdict: Verdict;
    if (!guard) {
      const weak = optional === undefined ? undefined : isForAll ? 'one-of-several' : 'other-system';
      verdict = this.add(kind, name, site, weak, optional);
    } else if (demand && isForAll) {
      const explanation = `the script ends with an error when it is missing (${place(demand.facts[0]!, site)})`;
      verdict = this.add(kind, name, site, undefined, explanation);
    } else if (kind === 'source') {
      const explanation =
        guard === use.probe
          ? 'the script goes on without it'
          : `it is read only if it exists (${place(guard, site)})`;
      return void this.verdicts.push(verdictOf('excluded', name, site, undefined, explanation));
    } else {
      const explanation =
        guard === use.probe
          ? 'it is only tried'
          : `it runs only if the probe at ${place(guard, site)} finds it`;
      verdict = this.add(kind, name, site, 'probed', explanation);
    }
    if (verdict.kind !== 'command') return;
    verdict.mayBeFunction = use.mayBeFunction;
    verdict.operands = use.operands?.filter(
      ({ kind, text }) => kind !== 'data' || !this.guards.guardOf(use, text),
    );
    if (verdict.explanation === undefined) this.addConditions(verdict, use);
  }

  /** Such an exit is always on an `error-path`, so that circumstance must not weaken the demand. */
  private waysOfDemand({ facts, exits, restriction }: Demand): readonly Way[] {
    const position = facts[0]!.site.position as Position<Activation>;
    const toExits = without(fewest(exits.flatMap((exit) => this.ways.to(exit))), 'error-path');
    return without(both(this.ways.to({ ...position, restriction }), toExits), 'becoming-root');
  }

  private waysOfUse({ use, guard, insteadOf }: Situation, isAlternative: boolean): readonly Way[] {
    const { key, site, circumstance } = use;
    const isRootTool = ROOT_TOOLS.has(key);
    const ways = isRootTool ? this.ways.to(use) : without(this.ways.to(use), 'becoming-root');
    const demanded = guard && this.demandWays.get(key);
    if (demanded) return both(ways, demanded);
    const own = [
      !isAlternative && circumstance,
      key === 'man' && 'help',
      use.isUnreachable && 'uncalled',
      FOREIGN_BUILTINS.has(key) && 'maybe-a-function',
      isRootTool && site.chain.some((step) => PREFIX.test(step.slice(1))) && 'becoming-root',
      !guard && !isAlternative && insteadOf.some((fact) => fact.key !== key) && 'fallback',
      !guard && !isAlternative && this.guarded.has(key) && !this.demanded.has(key) && 'probed-elsewhere',
    ];
    return under(ways, ...own.filter((name): name is Circumstance => typeof name === 'string'));
  }

  /** What else must have been found. One of the programs may come in the same package. */
  private addConditions(verdict: Verdict, use: Occurrence): void {
    const found = this.guards.foundBefore(use);
    if (found.length === 0) return;
    const optional = found.filter(
      ({ key }) => !this.demanded.has(key) && !this.alternatives.has(key) && !isFileOfSystem(key),
    );
    const programs = optional.filter(({ kind }) => kind === 'program');
    if (optional.length > 0) verdict.onlyIf = optional.map(({ name }) => name);
    if (programs.length > 0) verdict.probed = programs.map(({ name }) => name);
  }

  private add(
    kind: Occurrence['kind'],
    name: string,
    site: Site,
    weak: Verdict['weak'],
    explanation: string | undefined,
  ): Verdict {
    return this.push(verdictOf(kind, name, site, weak, explanation));
  }

  private push(verdict: Verdict): Verdict {
    verdict.ways = this.origin;
    this.verdicts.push(verdict);
    return verdict;
  }

  private addAlternatives(names: string[], site: Site, explanation: string): void {
    for (const name of names) this.alternatives.set(programKey(name), names);
    this.push({ ...verdictOf('one-of', names.join(' '), site, undefined, explanation), names });
  }
}

export function judge(
  entry: string,
  records: Records,
  history: History,
  isFunctionName: (name: string) => boolean,
): Verdict[] {
  const guards = new Guards();
  const everywhere = situationsOf(records, guards, isFunctionName);
  const all = everywhere.filter(({ restriction }) => restriction !== Restriction.foreign);
  const ways = new Ways(new Branches(entry, isFunctionName, records.answers), {
    circumstances: [records.callsUnknown ? 'in-function' : 'uncalled'],
  });
  const judging = new Judge(all, guards, ways);
  judging.addDemands(findDemands(records.errorExits, history, guards));
  judging.findFallbacks();
  for (let i = 0; i < all.length; i++) judging.judge(all[i]!);
  const skips = records.skips.map(({ kind, name, site, mayBeFunction, point }) => ({
    ...verdictOf(kind, name, site, undefined, undefined),
    ways: point ? without(ways.to(point), 'becoming-root') : PLAINLY,
    mayBeFunction,
  }));
  if (all.length < everywhere.length) {
    const keyOfUse = ({ use: { site, name } }: Situation): string => `${site.file} ${site.line} ${name}`;
    const native = new Set(all.map(keyOfUse));
    for (const { use } of everywhere.filter((other) => !native.has(keyOfUse(other)))) {
      judging.verdicts.push(verdictOf('foreign', use.name, use.site, undefined, undefined));
    }
  }
  return withoutRepeats(judging.verdicts).concat(skips);
}
