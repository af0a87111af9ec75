/** Under which circumstances each statement of a Python file runs. */
import { type Way, along } from '../../model/facts.js';
import { type Choice, Flow } from '../flow/flow.js';
import { type Flags, decide, noteAssignment } from './conditions.js';
import { type Statement, spelt } from './statements.js';

/** A `try` with its handlers, or a `with suppress(...)`. It is complete only when the file has been read. */
export interface Attempt {
  /** What the handlers catch, apart from those that end with `raise` or an exit. Empty for a bare `except`. */
  catches: string[];
  readonly outer: Attempt | undefined;
}

export interface Surroundings {
  /** It never runs on Python 3 on Linux. */
  readonly isDead: boolean;
  readonly flow: Flow;
  readonly inClass: string | undefined;
  /** The innermost `try` around it, within its function. */
  readonly attempt: Attempt | undefined;
  /** The `try` in whose handler it stands. */
  readonly after: Attempt | undefined;
}

/** An `if` or a `match`, as far as it has been read. */
interface Chain extends Choice {
  /** Whether an earlier branch was taken, on any Python 3 and on the newest. */
  taken: [any: boolean | undefined, newest: boolean | undefined];
  tests: string[];
}

interface Block {
  indent: number;
  around: Surroundings;
  /** What a `match` looks at. */
  subject?: string;
  /** Of the statement before, at the level inside this block. */
  attempt?: Attempt;
  chain?: Chain;
}

const HEAD =
  /^(?:async\s+)?(if|elif|else|try|except|finally|with|for|while|def|class|match|case)\b\*?(.*):$/s;
const ENDING = /^(?:raise\b|(?:sys\.|os\._|_sys\.)?exit\(|quit\(|(?:\w+\.)*(?:die|fatal|abort)\w*\()/;
const FAILING =
  /^(?:raise\b(?! SystemExit)|(?:\w+\.)?_?exit\(\s*(?:-?[1-9]|")|(?:\w+\.)*(?:die|fatal|abort)\w*\()/;
export const IMPORT_ERROR = /\b(?:ImportError|ModuleNotFoundError)\b/;
const NEWEST = [3, 99];

/** Whether the block whose head is at the position ends the program or raises. */
export function givesUp(statements: readonly Statement[], at: number, ending = ENDING): boolean {
  const indent = statements[at + 1]?.indent;
  for (
    let i = at + 1;
    i < Math.min(statements.length, at + 50) && statements[i]!.indent > statements[at]!.indent;
    i++
  ) {
    if (statements[i]!.indent === indent && ending.test(statements[i]!.code)) return true;
  }
  return false;
}

/** Whether a `try` around the statement goes on after one of these exceptions. */
export function catching({ attempt }: Surroundings, exceptions: RegExp): Attempt | undefined {
  for (let at = attempt; at; at = at.outer) {
    if (
      at.catches.some(
        (names) => names === '' || exceptions.test(names) || /\b(?:Base)?Exception\b/.test(names),
      )
    ) {
      return at;
    }
  }
  return undefined;
}

/** Whether a handler names the failure of an import. A function that is called there may import what is missing. */
export function expectsImportError({ attempt }: Surroundings): boolean {
  for (let at = attempt; at; at = at.outer) {
    if (at.catches.some((names) => IMPORT_ERROR.test(names))) return true;
  }
  return false;
}

/** The way to what the system may have from elsewhere. That says no more than a function or a condition does. */
export function wayToService(around: Surroundings, exceptions: RegExp): Way {
  const way = around.flow.wayOfCode();
  const isPlain = around.flow.within === undefined && !way.circumstances?.length;
  return along(way, {
    circumstances: catching(around, exceptions) ? ['caught'] : isPlain ? ['outside-service'] : [],
  });
}

class Walker {
  private readonly flags: Flags = new Map();
  private readonly blocks: Block[];

  constructor(
    private readonly statements: readonly Statement[],
    private readonly path: string,
  ) {
    const around = {
      isDead: false,
      flow: new Flow(),
      inClass: undefined,
      attempt: undefined,
      after: undefined,
    };
    this.blocks = [{ indent: -1, around }];
  }

  step(statement: Statement, at: number): Surroundings {
    const { blocks } = this;
    const { code, indent } = statement;
    while (blocks[blocks.length - 1]!.indent >= indent) blocks.pop();
    const block = blocks[blocks.length - 1]!;
    const { around } = block;
    const [, keyword, rest = ''] = (code.endsWith(':') && HEAD.exec(code)) || [];
    if (keyword !== 'except' && keyword !== 'else' && keyword !== 'finally') block.attempt = undefined;
    if (keyword !== 'elif' && keyword !== 'else' && keyword !== 'case') block.chain = undefined;
    if (keyword) {
      const text = spelt(statement, rest).trim();
      blocks.push({
        indent,
        around: this.inside(block, keyword, text, at),
        subject: keyword === 'match' ? text : undefined,
      });
    } else if (around.flow.within === undefined) {
      const [, name, value] = /^(\w+)\s*=\s*([^=].{0,200})$/s.exec(code) ?? [];
      if (name) noteAssignment(this.flags, name, spelt(statement, value!));
    }
    return around;
  }

  private inside(block: Block, keyword: string, rest: string, at: number): Surroundings {
    const outer = block.around;
    const { flow, inClass } = outer;
    const name = /^\w*/.exec(rest)![0];
    switch (keyword) {
      case 'def': {
        const part = !inClass ? name : name === '__init__' ? inClass : `${inClass}.${name}`;
        return {
          ...outer,
          flow: Flow.ofFunction(flow.within === undefined ? part : name),
          attempt: undefined,
          after: undefined,
        };
      }
      case 'class':
        return { ...outer, inClass: name };
      case 'try':
        return { ...outer, attempt: (block.attempt = { catches: [], outer: outer.attempt }) };
      case 'except': {
        if (!givesUp(this.statements, at)) block.attempt?.catches.push(rest);
        const circumstance = /\bKeyboardInterrupt\b/.test(rest)
          ? 'signal'
          : this.fails(at)
            ? 'error-path'
            : 'fallback';
        return { ...outer, after: block.attempt, flow: new Flow(flow).add(circumstance) };
      }
      case 'with':
        return /\bsuppress\(/.test(rest)
          ? { ...outer, attempt: { catches: [rest], outer: outer.attempt } }
          : outer;
      case 'case': {
        const words = rest.replace(/\s+if\b.*/s, '').split('|');
        const test = /^\w+$/.test(rest) ? undefined : `${block.subject} in (${words.join(',')})`;
        return this.branch(block, test, at);
      }
      case 'else':
        // The `else` of a `try` runs only if that has succeeded.
        if (block.attempt) return { ...outer, attempt: block.attempt };
        return block.chain
          ? this.branch(block, undefined, at)
          : { ...outer, flow: new Flow(flow).add('condition') };
      case 'if':
      case 'elif':
        return this.branch(block, rest, at);
      default:
        return outer;
    }
  }

  private fails(at: number): boolean {
    return givesUp(this.statements, at, FAILING);
  }

  private branch(block: Block, test: string | undefined, at: number): Surroundings {
    const outer = block.around;
    const chain = (block.chain ??= {
      group: `${this.path}:${at}`,
      subcommands: 0,
      taken: [false, false],
      tests: [],
    });
    const [runs, runsOnNewest] = [undefined, NEWEST].map((version, i) => {
      const [before, own] = [chain.taken[i], test === undefined || decide(test, version, this.flags)];
      chain.taken[i] = before || own || (before === undefined || own === undefined ? undefined : false);
      return before || own === false ? false : (before === false && own) || undefined;
    });
    if (runs !== undefined) return runs ? outer : { ...outer, isDead: true };
    const flow = new Flow(outer.flow);
    if (/^\(?__name__\s*==\s*"__main__"\)?$/.test(test ?? '')) {
      return { ...outer, flow: flow.add('run-alone') };
    }
    if (runsOnNewest !== undefined) {
      return runsOnNewest ? outer : { ...outer, flow: flow.add('older-runtime') };
    }
    if (test !== undefined) flow.test(test, true, chain);
    // An `else` after many compared words handles the rare rest, not the usual case.
    else if (chain.tests.length > 1) flow.add('condition');
    for (const earlier of chain.tests.slice(-4)) flow.test(earlier, false);
    if (test !== undefined) chain.tests.push(test);
    if (this.fails(at)) flow.add('error-path');
    else if (
      chain.tests.length === 1 &&
      test !== undefined &&
      givesUp(this.statements, at, /^(?:return|continue)\b/)
    ) {
      block.around = { ...outer, flow: new Flow(outer.flow).test(test, false) };
    }
    return { ...outer, flow };
  }
}

/** One for each statement. */
export function surroundingsOf(statements: readonly Statement[], path: string): Surroundings[] {
  const walker = new Walker(statements, path);
  return statements.map((statement, at) => walker.step(statement, at));
}
