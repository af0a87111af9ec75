/** The way to a line, for the readers that see blocks and calls but follow no values. */
import type { Context } from '../../method.js';
import { getOrCreate } from '../../model/collections.js';
import type { Circumstance, Way } from '../../model/facts.js';
import { isHelpFunction } from './signs.js';

/** An `if` with its `else` parts, or a `switch`. */
export interface Choice {
  readonly group: string;
  subcommands: number;
}

/** One branch or block, with all that holds since the start of its function or file. */
export class Flow {
  private constructor(
    readonly within: string | undefined,
    readonly circumstances: readonly Circumstance[],
    private readonly branches: readonly { choice: Choice; name: string }[],
  ) {}

  /** The start of a function, or without a name that of the file. */
  static start(name?: string): Flow {
    return new Flow(name, name && isHelpFunction(name.replace(/^.*\W/, '')) ? ['help'] : [], []);
  }

  /** A block inside this one. With a `choice`, a subcommand is one of its branches. */
  under(circumstance: Circumstance | undefined, choice?: Choice): Flow {
    const { within, circumstances, branches } = this;
    const isNew = circumstance && !circumstances.includes(circumstance);
    const branch = circumstance === 'one-subcommand' && choice && { choice, name: `${choice.subcommands++}` };
    return new Flow(
      within,
      isNew ? [...circumstances, circumstance] : circumstances,
      branch ? [...branches.slice(-8), branch] : branches,
    );
  }

  way(): Way {
    const branches = this.branches
      .filter(({ choice }) => choice.subcommands > 1)
      .map(({ choice, name }) => ({ group: choice.group, name, of: choice.subcommands }));
    return { circumstances: this.circumstances, branches: branches.length > 0 ? branches : undefined };
  }

  /** The way to an import or a call. `becoming-root` fits only a command such as sudo, so here it is a `condition`. */
  wayOfCode(): Way {
    const circumstances = this.circumstances.map((name) => (name === 'becoming-root' ? 'condition' : name));
    return { ...this.way(), circumstances };
  }
}

/** The calls that nothing shows: of a function that nothing names, and of one that unseen code may call. */
export const UNCALLED = Flow.start().under('uncalled');
export const UNSEEN = Flow.start().under('in-function');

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
        if (isTried && flow === UNCALLED) continue;
        context.about(file).link(to, { part, line, ...this.place(file, flow, flow.wayOfCode()) });
      }
    }
  }
}
