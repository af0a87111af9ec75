/** What each file is to its package, and where the package's job begins. */
import { resolve } from 'node:path';
import { groupBy } from '../model/collections.js';
import type { Role } from '../model/facts.js';
import { folderOf } from '../model/paths.js';
import type { FileRole, Link, Use } from '../model/use.js';
import { globMatcher } from '../system/glob.js';
import { type PackagedFile, matching, namesakes, plainName, withoutOptionalShells } from './main-commands.js';
import { type Rule, ruleNamed } from './rules.js';

const COMMAND = /^(?:\/usr(?:\/local)?|\/opt\/.+)?\/(?:s?bin|games)\/[^/]+$/;
const INIT_SCRIPT = /^\/etc\/(?:rc\.d\/)?init\.d\/[^/]+$/;
const EXAMPLE =
  /\.(?:in|tmpl|tpl|template|j2|jinja2?|erb|example|sample|skel|ex)$|\/(?:examples?|samples?|templates?|skel|skeletons?)\//i;
const TEST = /\/(?:tests?|testsuite)\//;
/** Where a program keeps what it can do without. */
const PLUG_IN = /\/(?:[^/]*plug-?ins?|hooks?|[^/]+\.d|add-?ons|extensions|contrib|[^/]*completions?)\//i;

/** A command is one wherever its language would put it. Otherwise a method knows better than the path. */
function roleOf({ path, kind, executable }: PackagedFile, said: Role | undefined): Role | undefined {
  if (COMMAND.test(path) && (executable || kind === 'symlink')) return 'command';
  if (said) return said === 'part' ? undefined : said;
  if (INIT_SCRIPT.test(path)) return 'service';
  if (EXAMPLE.test(path) && kind !== 'elf' && kind !== 'symlink') return 'example';
  return TEST.test(path) ? 'test' : PLUG_IN.test(path) ? 'plug-in' : undefined;
}

const RULE_OF_ROLE = { command: 'minor-command', module: 'other-module', part: 'unreached' } as const;

export type SpareRole = 'example' | 'dormant' | 'bundled';

export class Layout {
  /** Each file, with the rule that holds if nothing stronger leads to it. */
  readonly entries = new Map<string, Rule>();
  /** The files that share the package's job. What half of them need, the package does. */
  readonly voters: { files: ReadonlySet<string>; rule: Rule; atLeast: number }[] = [];
  private readonly roles = new Map<string, Role | undefined>();
  private readonly started = new Set<string>();
  private readonly compiled = new Set<string>();

  constructor(
    name: string | null,
    readonly files: readonly PackagedFile[],
    said: ReadonlyMap<string, FileRole>,
    uses: readonly Use[],
    links: readonly Link[],
    mainGlobs: readonly string[],
  ) {
    const bundles = new Set([...said].flatMap(([path, { role }]) => (role === 'bundled' ? path : [])));
    const isBundled = (path: string): boolean =>
      path !== '/' && (bundles.has(path) || isBundled(folderOf(path)));
    for (const file of files) {
      if (file.kind === 'elf') this.compiled.add(file.path);
      // One file by itself is there to be looked at, whatever its name.
      const isAlone = files.length === 1 && name === null;
      const told = said.get(file.path)?.role;
      const isSpare = bundles.size > 0 && told !== 'foreign' && isBundled(file.path);
      const role = isAlone ? 'command' : isSpare ? 'bundled' : roleOf(file, told);
      this.roles.set(file.path, role);
      const own = role ?? 'part';
      this.entries.set(
        file.path,
        ruleNamed(own in RULE_OF_ROLE ? RULE_OF_ROLE[own as 'part'] : (own as 'test')),
      );
      if (file.executable && role !== 'module') this.started.add(file.path);
      if (file.linkTarget) this.started.add(resolve(folderOf(file.path), file.linkTarget));
    }
    for (const { via, path, command } of uses) if (via === 'buildroot' && command) this.started.add(path!);
    for (const { to, facts } of links) if (facts?.load?.manner === 'run') this.started.add(to);

    const byRole = groupBy(files, ({ path }) => this.roles.get(path));
    const pathsOf = (...roles: (Role | undefined)[]): string[] =>
      roles.flatMap((role) => byRole.get(role) ?? []).map(({ path }) => path);
    const promote = (chosen: readonly { path: string }[], rule: Rule): void =>
      chosen.forEach(({ path }) => this.entries.set(path, rule));
    const conventions = new Set([...said.values()].flatMap(({ shippedAs }) => shippedAs ?? []));
    const named = matching(files, mainGlobs);
    const commands = withoutOptionalShells(byRole.get('command') ?? []);
    const hasEntry = pathsOf('command', 'application', 'service').length > 0;
    // A program under /opt may be started by its whole path.
    const candidates = hasEntry
      ? (byRole.get('command') ?? [])
      : files.filter(({ path, executable }) => executable && path.startsWith('/opt/'));
    const main = named.length > 0 ? named : namesakes(candidates, name);
    const isLibrary = main.length === 0 && name !== null && globMatcher([...conventions])(name);
    const isProgram = !isLibrary && (hasEntry || main.length > 0);
    promote(main, ruleNamed('main-command'));

    if (byRole.has('command') && this.compiled.size === 0) {
      promote(
        (byRole.get(undefined) ?? []).filter(
          ({ path, executable }) => executable && path.startsWith('/usr/share/'),
        ),
        ruleNamed('among-data'),
      );
    }
    if (!isProgram && byRole.has('module')) {
      promote(
        frontOf(
          pathsOf('module').map((path) => ({ ...said.get(path)!, path })),
          name,
        ),
        ruleNamed('library'),
      );
      this.voters.push({ files: new Set(pathsOf('module')), rule: ruleNamed('most-files'), atLeast: 2 });
    }
    if (isLibrary || named.length > 0) return;
    if (main.length === 0 && commands.length === 1) promote(commands, ruleNamed('only-command'));
    else if (commands.length > 0) {
      const voters = commands.map(({ path }) => path);
      this.voters.push({
        files: new Set(voters),
        rule: ruleNamed('most-commands'),
        atLeast: main.length > 0 ? 2 : 1,
      });
    } else if (!isProgram && pathsOf('library', 'module').length === 0) {
      // A package of nothing but plug-ins or hooks has those for its job.
      const speaking = new Set(uses.map(({ file }) => file));
      const hooks = files.filter(({ path, kind }) => speaking.has(path) && kind !== 'symlink');
      const voters = withoutOptionalShells(hooks.filter(({ path }) => this.isHook(path)));
      this.voters.push({
        files: new Set(voters.map(({ path }) => path)),
        rule: ruleNamed('most-files'),
        atLeast: 1,
      });
    }
  }

  has(path: string): boolean {
    return this.roles.has(path);
  }

  isBundled(path: string): boolean {
    return this.roles.get(path) === 'bundled';
  }

  /** Set if it counts only as far as an entry reaches it. Compiled files are loaded in ways that cannot be followed. */
  spareRole(path: string): SpareRole | undefined {
    const name = this.entries.get(path)?.name;
    return name === 'example' || name === 'dormant' || (name === 'bundled' && !this.compiled.has(path))
      ? name
      : undefined;
  }

  isPlugIn(path: string): boolean {
    return this.roles.get(path) === 'plug-in';
  }

  /** Whether only another file or program starts it. */
  isHook(path: string): boolean {
    return this.has(path) && (this.roles.get(path) ?? 'plug-in') === 'plug-in';
  }

  /** False for a module that is only ever loaded. */
  isRun(path: string): boolean {
    return this.roles.get(path) === 'command' || this.started.has(path);
  }
}

/** The modules that a library's users load first: those that are named like the package, or else the outermost. */
function frontOf<T extends FileRole>(modules: readonly T[], packageName: string | null): T[] {
  const stem = plainName(packageName ?? '');
  const named = modules.filter(({ name }) => name && stem.includes(plainName(name)));
  if (named.length > 0) return [...named, ...modules.filter(({ name }) => !name)];
  const byDepth = groupBy(modules, ({ name = '' }) => name.split(/\W+/).length);
  return byDepth.get(Math.min(...byDepth.keys()))!;
}
