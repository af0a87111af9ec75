/** How much one package needs each thing that it uses. docs/need.md has the rules. */
import { getOrCreate, groupBy } from '../model/collections.js';
import type { Step } from '../model/facts.js';
import type { FileRole, Gap, Link, Use } from '../model/use.js';
import { type Edge, Graph, type Node } from './graph.js';
import { usesItsHost } from './hosts.js';
import { Layout, type SpareRole } from './layout.js';
import type { PackagedFile } from './main-commands.js';
import { Majority } from './majority.js';
import { type Path, extended, startAt, stepsOf, strongestPaths } from './paths.js';
import { type Rule, ruleNamed, ruleOfWays, statedRule, weaker } from './rules.js';

export interface Weight {
  readonly rule: Rule;
  /** The rule's sentence, about this use. */
  readonly reason: string;
  /** From an entry to the use. */
  steps(): Step[];
}

export interface PackageFacts {
  name: string | null;
  files: readonly PackagedFile[];
  roles: ReadonlyMap<string, FileRole>;
  uses: readonly Use[];
  links: readonly Link[];
}

export function isRequirement({ type }: Pick<Use, 'type'>): boolean {
  return type === undefined || type === 'requires' || type === 'recommends' || type === 'suggests';
}

class Weighed implements Weight {
  constructor(
    readonly rule: Rule,
    private readonly path: Path | undefined,
    private readonly text = rule.reason,
  ) {}

  get reason(): string {
    return this.text.replace('ENTRY', () => this.path?.entry ?? '');
  }

  steps(): Step[] {
    return this.path ? stepsOf(this.path) : [];
  }
}

/** The weight of a way, if a rule such as `most-commands` makes it stronger. */
type Counted = (edge: Edge) => Weight | undefined;

function traverse(layout: Layout, { uses, links }: PackageFacts): { graph: Graph; paths: Map<Node, Path> } {
  const graph = new Graph(layout, uses, links);
  const entries = new Map(layout.entries);
  for (const { scriptlet } of [...uses, ...links]) {
    if (scriptlet) entries.set(scriptlet, ruleNamed(scriptlet === 'config' ? 'config-script' : 'scriptlet'));
  }
  return {
    graph,
    paths: strongestPaths(Array.from(entries, ([file, rule]) => [graph.node(file), startAt(file, rule)])),
  };
}

export class Weighing {
  private readonly layout: Layout;
  private readonly majorities = new Map<string, Counted | undefined>();
  private traversal: { graph: Graph; paths: Map<Node, Path> } | undefined;
  private byDependency: Map<string, Use[]> | undefined;
  private used: Set<Node> | undefined;
  private running: Set<Node> | undefined;

  constructor(
    private readonly facts: PackageFacts,
    mainGlobs: readonly string[],
  ) {
    this.layout = new Layout(facts.name, facts.files, facts.roles, facts.uses, facts.links, mainGlobs);
  }

  private get graph(): Graph {
    return (this.traversal ??= traverse(this.layout, this.facts)).graph;
  }

  private get paths(): Map<Node, Path> {
    return (this.traversal ??= traverse(this.layout, this.facts)).paths;
  }

  weightOf(use: Use): Weight {
    if (use.facts?.recorded) return new Weighed(ruleNamed(use.facts.recorded), undefined);
    let best: Weight | undefined;
    let strongest: Path | undefined;
    for (const edge of this.graph.ways.get(use) ?? []) {
      const before = this.paths.get(edge.from) ?? startAt(edge.from.file, ruleNamed('unreached'));
      const path = extended(before, edge);
      const isLinkedLibrary = path.rule.name === 'minor-command' && use.facts?.load?.manner === 'linked';
      const rule = isLinkedLibrary ? ruleNamed('linked') : path.rule;
      const counted = rule.level === 'error' ? undefined : this.majorityOf(use.dependency)?.(edge);
      const weight = counted ?? new Weighed(rule, path);
      if (!best || weight.rule.rank < best.rule.rank) [best, strongest] = [weight, path];
    }
    const { need, needReason } = use.facts?.stated ?? {};
    // A use without a file has no way to it, and counts as a core need of the package.
    if (need || !best) {
      return new Weighed(statedRule(need ?? 'core'), strongest, needReason ?? `${use.method} says so`);
    }
    // A library is as needed as the file that links it.
    if (
      best.rule.level === 'warning' &&
      this.layout.isBundled(use.file!) &&
      use.facts?.load?.manner !== 'linked'
    ) {
      return new Weighed(ruleNamed('bundled'), strongest);
    }
    const isHosted = this.layout.isHook(use.file!) && usesItsHost(use, this.facts.name);
    return isHosted ? new Weighed(weaker(best.rule, ruleNamed('host')), strongest) : best;
  }

  /** That of a use at the gap's place. */
  weightOfGap({ file, scriptlet, facts }: Gap): Weight {
    const path = this.paths.get(this.graph.node(scriptlet ?? file ?? ''));
    const entry = scriptlet ? ruleNamed('scriptlet') : statedRule('core');
    return new Weighed(weaker(facts?.ways && ruleOfWays(facts.ways), path?.rule ?? entry), path);
  }

  /** Set for an example, or a dormant or bundled file, that nothing in the package runs. */
  idleRole(file: string): SpareRole | undefined {
    const role = this.layout.spareRole(file);
    return role && !(this.used ??= this.reach(() => true)).has(this.graph.node(file)) ? role : undefined;
  }

  isRun(file: string): boolean {
    return this.layout.isRun(file);
  }

  /** Whether a command, a service, a library or a scriptlet may run it, whatever the options. */
  mayRun(file: string): boolean {
    const { rank } = ruleNamed('minor-command');
    return (this.running ??= this.reach((rule) => rule.rank <= rank)).has(this.graph.node(file));
  }

  /** All that such entries lead to, over steps of any strength. */
  private reach(counts: (rule: Rule) => boolean): Set<Node> {
    const starts = [...this.paths].filter(
      ([, { rule, entry }]) => counts(rule) && !this.layout.spareRole(entry),
    );
    const reached = new Set(starts.map(([node]) => node));
    for (const node of reached) for (const { to } of node.leaving) reached.add(to!);
    return reached;
  }

  /** Undefined where counting cannot change the verdict. */
  private majorityOf(dependency: string): Counted | undefined {
    return getOrCreate(this.majorities, dependency, () => {
      this.byDependency ??= groupBy(this.facts.uses, (use) => use.dependency);
      const uses = this.byDependency.get(dependency)!.filter((use) => !this.graph.own.has(use));
      if (uses.length === 0) return undefined;
      const majority = new Majority(uses.flatMap((use) => this.graph.ways.get(use) ?? []));
      const counted = (nodes: Node[], rule: Rule, told?: string): Counted => {
        const ends = majority.pathsFrom(nodes.map((node) => [node, this.paths.get(node)!]));
        return (edge) => {
          const { path, count } = ends.get(edge) ?? {};
          return path && (told ?? count)
            ? new Weighed(rule, path, rule.reason.replace('COUNT', told ?? count!))
            : undefined;
        };
      };
      const nodes = [...majority.nodes];
      const strong = nodes.filter((node) => this.paths.get(node)?.rule.level === 'error');
      if (strong.length > 0) return counted(strong, ruleNamed('most-subcommands'));
      for (const { files, rule, atLeast } of this.layout.voters) {
        const votes = nodes.filter((node) => files.has(node.file) && node === this.graph.node(node.file));
        if (votes.length >= atLeast && votes.length > files.size / 2) {
          return counted(votes, rule, `${votes.length} of the ${files.size}`);
        }
      }
      return undefined;
    });
  }
}
