/** Under which circumstances each statement of a Python file runs. */
import { decide } from './conditions.js';
import { type Statement, spelt } from './statements.js';

/** A `try` with its handlers, or a `with suppress(...)`. It is complete only when the file has been read. */
export interface Attempt {
  /** What the handlers catch, apart from those that end with `raise` or an exit. Empty for a bare `except`. */
  catches: string[];
  readonly outer: Attempt | undefined;
}

export interface Circumstance {
  /** It never runs on Python 3 on Linux. */
  readonly isDead: boolean;
  readonly inFunction: boolean;
  readonly isConditional: boolean;
  /** It is under `if __name__ == '__main__'`. */
  readonly isMain: boolean;
  /** The innermost `try` around it, within its function. */
  readonly attempt: Attempt | undefined;
  /** The `try` in whose handler it stands. */
  readonly after: Attempt | undefined;
}

interface Block {
  indent: number;
  circumstance: Circumstance;
  /** Of the statement before, at the level inside this block. */
  attempt?: Attempt;
  earlier?: boolean | undefined;
}

const HEAD = /^(?:async\s+)?(if|elif|else|try|except|finally|with|for|while|def|class)\b\*?(.*):$/s;
const ENDING = /^(?:raise\b|(?:sys\.|os\._|_sys\.)?exit\(|quit\(|(?:\w+\.)*(?:die|fatal|abort)\w*\()/;
const TOP: Circumstance = {
  isDead: false,
  inFunction: false,
  isConditional: false,
  isMain: false,
  attempt: undefined,
  after: undefined,
};

/** Whether the block whose head is at the position ends the program or raises. */
export function givesUp(statements: readonly Statement[], at: number): boolean {
  const indent = statements[at + 1]?.indent;
  for (
    let i = at + 1;
    i < Math.min(statements.length, at + 50) && statements[i]!.indent > statements[at]!.indent;
    i++
  ) {
    if (statements[i]!.indent === indent && ENDING.test(statements[i]!.code)) return true;
  }
  return false;
}

/** Whether a `try` around the statement goes on after one of these exceptions. */
export function catching({ attempt }: Circumstance, exceptions: RegExp): Attempt | undefined {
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

function inside(
  block: Block,
  keyword: string,
  rest: string,
  statements: readonly Statement[],
  at: number,
): Circumstance {
  const outer = block.circumstance;
  switch (keyword) {
    case 'def':
      return { ...outer, inFunction: true, attempt: undefined, after: undefined };
    case 'try':
      return { ...outer, attempt: (block.attempt = { catches: [], outer: outer.attempt }) };
    case 'except':
      if (!givesUp(statements, at)) block.attempt?.catches.push(rest.trim());
      return { ...outer, after: block.attempt };
    case 'with':
      return /\bsuppress\(/.test(rest)
        ? { ...outer, attempt: { catches: [rest], outer: outer.attempt } }
        : outer;
    case 'if':
    case 'elif':
    case 'else': {
      // The `else` of a `try` runs only if that has succeeded.
      if (keyword === 'else' && block.attempt) return { ...outer, attempt: block.attempt };
      const condition = spelt(statements[at]!, rest).trim();
      const before = keyword === 'if' ? false : block.earlier;
      const own = keyword === 'else' ? true : decide(condition);
      block.earlier = before || own || (before === undefined || own === undefined ? undefined : false);
      if (/^\(?__name__\s*==\s*"__main__"\)?$/.test(condition)) return { ...outer, isMain: true };
      if (before || own === false) return { ...outer, isDead: true };
      return before === false && own ? outer : { ...outer, isConditional: true };
    }
    default:
      return outer;
  }
}

/** One for each statement. */
export function circumstancesOf(statements: readonly Statement[]): Circumstance[] {
  const blocks: Block[] = [{ indent: -1, circumstance: TOP }];
  return statements.map(({ code, indent }, at) => {
    while (blocks[blocks.length - 1]!.indent >= indent) blocks.pop();
    const block = blocks[blocks.length - 1]!;
    const [, keyword, rest] = (code.endsWith(':') && HEAD.exec(code)) || [];
    if (keyword !== 'except' && keyword !== 'else' && keyword !== 'finally') block.attempt = undefined;
    if (keyword === 'for' || keyword === 'while') block.earlier = undefined;
    if (keyword) blocks.push({ indent, circumstance: inside(block, keyword, rest!, statements, at) });
    return block.circumstance;
  });
}
