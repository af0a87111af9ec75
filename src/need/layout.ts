/** What each file is to its package, and where the package's job begins. */
import { resolve } from 'node:path';
import type { Role } from '../model/facts.js';
import { EXAMPLE_PATH, folderOf } from '../model/paths.js';
import type { FileRole, Link, Use } from '../model/use.js';
import { jobOf } from './job.js';
import type { PackagedFile } from './main-commands.js';
import { type Rule, ruleNamed } from './rules.js';

const COMMAND = /^(?:\/usr(?:\/local)?|\/opt\/.+)?\/(?:s?bin|games)\/[^/]+$/;
const INIT_SCRIPT = /^\/etc\/(?:rc\.d\/)?init\.d\/[^/]+$/;
const TEST = /\/(?:tests?|testsuite)\//;
/** A system's own folders once more below /usr/share, as in a rescue image that the package builds. */
const IN_IMAGE = /^\/usr\/share\/.+\/(?:etc|lib|usr)\//;
/** Where a program keeps what it can do without. */
const PLUG_IN = /\/(?:[^/]*plug-?ins?|hooks?|[^/]+\.d|add-?ons|extensions|contrib|[^/]*completions?)\//i;

/** A command is one wherever its language would put it. Otherwise a method knows better than the path. */
function roleOf({ path, kind, executable }: PackagedFile, said: Role | undefined): Role | undefined {
  if (COMMAND.test(path) && (executable || kind === 'symlink')) return 'command';
  if ((said === 'service' || said === 'application') && IN_IMAGE.test(path)) return undefined;
  if (said) return said === 'part' ? undefined : said;
  if (INIT_SCRIPT.test(path)) return 'service';
  if (EXAMPLE_PATH.test(path) && kind !== 'elf' && kind !== 'symlink') return 'example';
  return TEST.test(path) ? 'test' : PLUG_IN.test(path) ? 'plug-in' : undefined;
}

const RULE_OF_ROLE = {
  command: 'minor-command',
  service: 'minor-command',
  application: 'minor-command',
  module: 'other-module',
  part: 'unreached',
} as const;

function rolesOf(
  files: readonly PackagedFile[],
  said: ReadonlyMap<string, FileRole>,
  name: string | null,
): Map<string, Role | undefined> {
  // One file by itself is there to be looked at, whatever its name.
  if (files.length === 1 && name === null) return new Map([[files[0]!.path, 'command']]);
  const bundles = new Set([...said].flatMap(([path, { role }]) => (role === 'bundled' ? path : [])));
  const isBundled = (path: string): boolean =>
    path !== '/' && (bundles.has(path) || isBundled(folderOf(path)));
  return new Map(
    files.map((file) => {
      const told = said.get(file.path)?.role;
      return [
        file.path,
        bundles.size > 0 && told !== 'foreign' && isBundled(file.path) ? 'bundled' : roleOf(file, told),
      ];
    }),
  );
}

/** The files that are run as programs. Being executable says so only of one that nothing loads. */
function startedFiles(
  files: readonly PackagedFile[],
  roles: ReadonlyMap<string, Role | undefined>,
  uses: readonly Use[],
  links: readonly Link[],
): Set<string> {
  const own = uses.filter(({ via }) => via === 'buildroot');
  const loaded = new Set(own.flatMap(({ command, path }) => (command ? [] : path)));
  return new Set([
    ...files.flatMap(({ path, executable }) =>
      executable && !loaded.has(path) && roles.get(path) !== 'module' ? path : [],
    ),
    ...files.flatMap(({ path, linkTarget }) => (linkTarget ? resolve(folderOf(path), linkTarget) : [])),
    ...own.flatMap(({ command, path }) => (command ? path! : [])),
    ...links.flatMap(({ to, facts }) => (facts?.load?.manner === 'run' ? to : [])),
  ]);
}

interface Voters {
  files: ReadonlySet<string>;
  rule: Rule;
  atLeast: number;
}

export type SpareRole = 'example' | 'dormant' | 'bundled';

/** The files of a package by what they are to it, and the rule of each as an entry. */
export class Layout {
  /** Each file, with the rule that holds if nothing stronger leads to it. */
  readonly entries = new Map<string, Rule>();
  /** The files that share the package's job. What most of them need, the package does. */
  readonly voters: Voters[] = [];
  private readonly roles: Map<string, Role | undefined>;
  private readonly started: Set<string>;
  private readonly compiled: Set<string>;

  constructor(
    name: string | null,
    readonly files: readonly PackagedFile[],
    said: ReadonlyMap<string, FileRole>,
    uses: readonly Use[],
    links: readonly Link[],
    mainGlobs: readonly string[],
  ) {
    const roles = (this.roles = rolesOf(files, said, name));
    this.compiled = new Set(files.filter(({ kind }) => kind === 'elf').map(({ path }) => path));
    this.started = startedFiles(files, roles, uses, links);
    for (const [path, role = 'part'] of roles) {
      this.entries.set(
        path,
        ruleNamed(role in RULE_OF_ROLE ? RULE_OF_ROLE[role as 'part'] : (role as 'test')),
      );
    }
    for (const { files: chosen, rule, atLeast } of jobOf({ name, files, roles, said, uses, mainGlobs })) {
      if (atLeast) {
        this.voters.push({ files: new Set(chosen.map(({ path }) => path)), rule: ruleNamed(rule), atLeast });
      } else for (const { path } of chosen) this.entries.set(path, ruleNamed(rule));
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
