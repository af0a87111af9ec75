/** How much one package needs each of its requirements. docs/need.md has the rules. */
import { resolve } from 'node:path';
import { getOrCreate, groupBy } from '../model/collections.js';
import { folderOf } from '../model/paths.js';
import type { Finding, NeedLevel, Results } from '../model/report.js';
import { Doubts } from './doubts.js';
import { FileGraph, SCRIPTLETS, usersOf } from './graph.js';
import { matching, namesakes, withoutOptionalShells } from './main-commands.js';
import { type PackagedFile, type Role, isPlugIn, roleOf } from './roles.js';

export type Judgement = readonly [need: NeedLevel, reason: string];

const OPTIONAL: Judgement = ['optional', 'the code copes without it'];
const OF_SCRIPTLET: Judgement = ['core', 'a scriptlet needs it'];
const OF_PACKAGE: Judgement = ['core', 'it belongs to the package as a whole'];
const OF_SERVICE: Judgement = ['core', 'a service needs it'];
const OF_LIBRARY: Judgement = ['core', 'a library or public module needs it'];
const OF_COMMAND: Judgement = ['feature', 'only a minor command needs it; --main names the main ones'];
const OF_UNUSED_FUNCTION: Judgement = [
  'feature',
  'it stands in a function of a library that nothing in the package calls',
];
const OF_MODULE_RUN: Judgement = [
  'feature',
  'the #! line of a module counts only when that is run by itself',
];
const OF_OTHER: Judgement = [
  'feature',
  'only a plug-in, hook or other file that no main command runs needs it',
];

const PUBLIC_MODULE = /-packages\/.+\.py$|\.pm$/;

export class PackageNeeds {
  /** The files that a command, a service or a scriptlet may run, whatever the options. */
  readonly running: ReadonlySet<string>;
  /** The templates and examples that nothing runs. */
  readonly templates: ReadonlySet<string>;
  /** The files that the main job needs. */
  private readonly core = new Map<string, Judgement>();
  private readonly doubts: () => Doubts;
  /** The files that a link points to. */
  private readonly linked: ReadonlySet<string>;
  private readonly minor: ReadonlySet<string>;
  /** What at least half of the commands need. */
  private readonly common = new Map<string, Judgement>();

  constructor(
    name: string | null,
    files: readonly PackagedFile[],
    { findings, skipped }: Pick<Results, 'findings' | 'skipped'>,
    mainGlobs: readonly string[],
  ) {
    const graph = new FileGraph(files, findings, skipped);
    this.linked = new Set(
      files.flatMap(({ path, linkTarget }) => (linkTarget ? resolve(folderOf(path), linkTarget) : [])),
    );
    // One file by itself is there to be looked at, whatever its name.
    const byRole = groupBy(files, (file): Role =>
      files.length === 1 && name === null ? 'command' : roleOf(file),
    );
    const pathsOf = (role: Role): string[] => byRole.get(role)?.map(({ path }) => path) ?? [];
    const commands = byRole.get('command') ?? [];
    const main = mainGlobs.length > 0 ? matching(files, mainGlobs) : namesakes(commands, name);
    const mark = (starts: string[], judgement: Judgement): void => {
      for (const path of graph.reach(starts, false)) if (!this.core.has(path)) this.core.set(path, judgement);
    };
    for (const { path } of main) mark([path], ['core', `the main command ${path} needs it`]);
    mark(pathsOf('service'), OF_SERVICE);
    mark([SCRIPTLETS], OF_SCRIPTLET);
    mark(pathsOf('library'), OF_LIBRARY);

    let doubts: Doubts | undefined;
    const entries = [...main.map(({ path }) => path), ...pathsOf('service'), SCRIPTLETS];
    this.doubts = () =>
      (doubts ??= new Doubts({
        name,
        files,
        findings,
        skipped,
        graph,
        entries,
        commands: pathsOf('command'),
        libraries: pathsOf('library'),
      }));
    this.minor = graph.reach(pathsOf('command'), true);
    this.running = graph.reach([...this.minor, ...this.core.keys()], true);
    const used = graph.reach([...this.running, ...pathsOf('other')], true);
    this.templates = new Set(pathsOf('template').filter((path) => !used.has(path)));
    if (mainGlobs.length > 0) return;
    // A package of nothing but plug-ins or hooks has those for its job.
    const hasJob = commands.length > 0 || byRole.has('service') || byRole.has('library');
    const speaking = new Set(hasJob ? [] : findings.flatMap(usersOf));
    const voters = hasJob
      ? commands
      : (byRole.get('other') ?? []).filter(({ path, kind }) => speaking.has(path) && kind !== 'symlink');
    this.findCommon(withoutOptionalShells(voters), graph, findings, main.length > 0);
  }

  judge(finding: Finding): Judgement {
    const { type, need, needReason, file, scriptlet } = finding;
    if (type !== 'requires') return need === 'optional' && needReason ? [need, needReason] : OPTIONAL;
    if (need) return [need, needReason ?? `${finding.method} says so`];
    if (scriptlet) return OF_SCRIPTLET;
    if (file === null) return OF_PACKAGE;
    if (finding.method === 'shebang.req' && PUBLIC_MODULE.test(file) && !this.linked.has(file)) {
      return OF_MODULE_RUN;
    }
    const users = usersOf(finding);
    if (finding.reachedFrom && isPlugIn(file) && !this.core.has(file)) return OF_OTHER;
    for (const user of users) if (this.core.has(user)) return this.core.get(user)!;
    if (users.length === 0) return OF_UNUSED_FUNCTION;
    return (
      this.common.get(finding.dependency) ??
      (users.some((user) => this.minor.has(user)) ? OF_COMMAND : OF_OTHER)
    );
  }

  /** Why a core finding may not be needed after all. */
  doubtOf(finding: Finding): string | undefined {
    const users = usersOf(finding).filter((user) => this.core.has(user));
    return this.doubts().about(finding, users, this.common.has(finding.dependency));
  }

  private findCommon(
    commands: readonly PackagedFile[],
    graph: FileGraph,
    findings: readonly Finding[],
    hasMain: boolean,
  ): void {
    const needs = new Map<string, Set<string>>();
    for (const finding of findings) {
      if (finding.type !== 'requires' || finding.need) continue;
      for (const user of usersOf(finding)) getOrCreate(needs, user, () => new Set()).add(finding.dependency);
    }
    const votes = new Map<string, number>();
    for (const { path } of commands) {
      const reached = [...graph.reach([path], false)];
      const needed =
        reached.length === 1
          ? needs.get(path)
          : new Set(reached.flatMap((file) => [...(needs.get(file) ?? [])]));
      needed?.forEach((dependency) => votes.set(dependency, (votes.get(dependency) ?? 0) + 1));
    }
    for (const [dependency, count] of votes) {
      if (2 * count < commands.length || (hasMain && count < 2)) continue;
      this.common.set(dependency, [
        'core',
        commands.length === 1
          ? `the package's only command needs it`
          : `${count} of the package's ${commands.length} commands need it`,
      ]);
    }
  }
}
