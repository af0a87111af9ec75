/** The files of a package and their functions, and the lines by which they use each other and other packages. */
import { resolve } from 'node:path';
import { getOrCreate } from '../model/collections.js';
import { type Branch, PLAINLY, type Step, type Way } from '../model/facts.js';
import { folderOf, withUsrTwin } from '../model/paths.js';
import type { Link, Use } from '../model/use.js';
import type { Layout } from './layout.js';
import { type Rule, ruleNamed, ruleOfWay, statedRule, weaker } from './rules.js';

export class Node {
  readonly leaving: Edge[] = [];
  readonly arriving: Edge[] = [];

  constructor(readonly file: string) {}
}

/** One way from the start of a file or function to a line. */
export interface Edge {
  readonly from: Node;
  /** Undefined where the line uses another package. */
  readonly to: Node | undefined;
  /** That of its weakest circumstance. Undefined for a plain step. */
  readonly rule: Rule | undefined;
  /** Set if nothing weakens it but the choice among these branches and their siblings. */
  readonly branches: readonly Branch[] | undefined;
  readonly calls: readonly Step[] | undefined;
  readonly file: string;
  readonly line: number | undefined;
}

const nameOf = (dependency: string): string => dependency.split(' ', 1)[0]!;

export class Graph {
  /** The ways to each use. */
  readonly ways = new Map<Use, Edge[]>();
  /** The uses that the package meets itself. */
  readonly own = new Set<Use>();
  private readonly nodes = new Map<string, Node>();

  constructor(
    private readonly layout: Layout,
    uses: readonly Use[],
    links: readonly Link[],
  ) {
    for (const { path, linkTarget } of layout.files) {
      const target = linkTarget === undefined ? undefined : resolve(folderOf(path), linkTarget);
      for (const to of target ? new Set(withUsrTwin(target)) : []) {
        this.connect({ file: path }, this.node(to));
      }
    }
    for (const link of links) this.connect(link, this.node(link.to, link.part));
    const providers = new Map<string, string>();
    for (const { type, dependency, file } of uses) {
      if (type === 'provides' && file !== null) providers.set(nameOf(dependency), file);
    }
    for (const use of uses) {
      if (use.type === 'provides' || use.file === null) continue;
      const isOffPath = use.facts?.load?.copies !== undefined;
      const own =
        use.via === 'buildroot' ? use.path : isOffPath ? undefined : providers.get(nameOf(use.dependency));
      if (own !== undefined) {
        this.connect(use, this.node(own), use.command !== undefined);
        this.own.add(use);
      }
      this.ways.set(use, this.connect(use, undefined));
    }
    for (const [key, node] of this.nodes) {
      // A function without a known caller may still be called by whoever loads its file.
      if (key === node.file || node.arriving.length > 0) continue;
      this.connect({ file: node.file, facts: { ways: [{ circumstances: ['in-function'] }] } }, node);
    }
  }

  /** A file, or a function in it. */
  node(file: string, part?: string): Node {
    return getOrCreate(this.nodes, part === undefined ? file : `${file}\0${part}`, () => new Node(file));
  }

  /** A probe for a program of the package itself succeeds, so with `isThere` it weakens nothing. */
  private connect(
    source: Pick<Use, 'file' | 'line' | 'facts' | 'scriptlet'>,
    to: Node | undefined,
    isThere = false,
  ): Edge[] {
    const { layout } = this;
    const { line, facts, scriptlet } = source;
    const [file, need] = [source.file!, facts?.stated?.need];
    const all = facts?.ways ?? PLAINLY;
    const isOwn = ({ steps }: Way): boolean =>
      !steps?.length || scriptlet !== undefined || layout.has(steps[0]!.file);
    // What only the programs of a sibling package reach is weighed as this package's own file.
    const ways = all.some(isOwn) ? all.filter(isOwn) : all.map((way) => ({ ...way, steps: undefined }));
    return ways.map((way) => {
      const first = way.steps?.[0]?.file ?? file;
      const from = scriptlet
        ? this.node(scriptlet)
        : this.node(first, first === file ? facts?.within : undefined);
      const circumstances = way.circumstances?.filter(
        (name) =>
          !(name === 'run-alone' && layout.isRun(file)) && !(isThere && ruleNamed(name).need === 'optional'),
      );
      const isIntoPlugIn =
        !facts?.load?.manner && layout.isPlugIn(to?.file ?? file) && !layout.isPlugIn(first);
      const stated = need === 'feature' || (need === 'optional' && !isThere) ? statedRule(need) : undefined;
      const rule = weaker(
        isIntoPlugIn ? ruleNamed('plug-in') : undefined,
        weaker(stated, ruleOfWay({ circumstances })),
      );
      const isChoice = rule?.name === 'one-subcommand' || rule?.name === 'one-case';
      // Each branch of a scriptlet (configure, remove...) runs at some time, so none of them is a choice.
      const edge: Edge = {
        from,
        to,
        rule: isChoice && scriptlet ? undefined : rule,
        branches: isChoice && !scriptlet ? way.branches : undefined,
        calls: way.steps,
        file,
        line,
      };
      if (to) {
        from.leaving.push(edge);
        to.arriving.push(edge);
      }
      return edge;
    });
  }
}
