/** The way to a line, for the readers that see blocks and calls but follow no values. */
import type { Context } from '../../method.js';
import { getOrCreate } from '../../model/collections.js';
import { type Circumstance, type Way, along } from '../../model/facts.js';
import { circumstanceOfCondition, isHelpFunction } from './signs.js';

/** An `if` with its `else` parts, or a `match`. */
export interface Choice {
  readonly group: string;
  subcommands: number;
}

/** A block, or a part of a statement. What stands after it may still add circumstances. */
export class Flow {
  readonly circumstances: Circumstance[] = [];
  private branch: { choice: Choice; name: string } | undefined;

  constructor(
    private readonly outer?: Flow,
    readonly within: string | undefined = outer?.within,
  ) {}

  static ofFunction(name: string): Flow {
    return new Flow(undefined, name).add(isHelpFunction(name.replace(/^.*\W/, '')) ? 'help' : undefined);
  }

  add(circumstance: Circumstance | undefined): this {
    if (circumstance && !this.circumstances.includes(circumstance)) this.circumstances.push(circumstance);
    return this;
  }

  /** The code runs if the test holds, or else if it fails. */
  test(text: string, holds: boolean, choice?: Choice): this {
    const circumstance = circumstanceOfCondition(text, holds);
    if (circumstance === 'one-subcommand' && choice) {
      this.branch = { choice, name: `${choice.subcommands++}` };
    }
    return this.add(circumstance);
  }

  /** From the start of its function or file. */
  way(depth = 0): Way {
    const { circumstances, branch, outer } = this;
    const isChoice = branch !== undefined && branch.choice.subcommands > 1;
    const branches = isChoice
      ? [{ group: branch.choice.group, name: branch.name, of: branch.choice.subcommands }]
      : undefined;
    return along(outer && depth < 64 ? outer.way(depth + 1) : {}, { circumstances, branches });
  }

  /** The way to an import or a call. `becoming-root` fits only a command such as sudo, so here it is a `condition`. */
  wayOfCode(): Way {
    const way = this.way();
    return {
      ...way,
      circumstances: way.circumstances?.map((name) => (name === 'becoming-root' ? 'condition' : name)),
    };
  }
}

interface Call {
  file: string;
  line: number | undefined;
  flow: Flow;
}

/** The calls between a package's functions. Only those are reported that lead to a use. */
export class Calls {
  private readonly callers = new Map<string, Call[]>();
  private readonly wanted = new Set<string>();

  add(call: Call, to: string, part: string): void {
    getOrCreate(this.callers, `${to}\0${part}`, () => []).push(call);
  }

  /** The details of a use at this place. */
  place(file: string, { within }: Flow, way: Way): Way & { within: string | undefined } {
    if (within !== undefined) this.wanted.add(`${file}\0${within}`);
    return { ...way, within };
  }

  report(context: Context): void {
    for (const key of this.wanted) {
      const [to, part] = key.split('\0') as [string, string];
      const calls = this.callers.get(key) ?? [];
      // An `uncalled` link ranks above a `caught` one, so beside a call in a `try` it would hide that guard.
      const isTried = calls.some(({ flow }) => flow.circumstances.includes('caught'));
      for (const { file, line, flow } of calls) {
        if (isTried && flow.circumstances.includes('uncalled')) continue;
        context.about(file).link(to, { part, line, ...this.place(file, flow, flow.wayOfCode()) });
      }
    }
  }
}
