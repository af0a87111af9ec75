/** `test`, `[[ ]]` and the patterns of `case`: what each of their outcomes says about variables and probes. */
import { type Site, type Trail, extend } from '../state/traces.js';
import { literalWord } from '../syntax/lower-words.js';
import { matchesPattern } from '../expansion/patterns.js';
import { probe } from './probes.js';
import type { Shell } from '../execution/shell.js';
import {
  type Outcome,
  type State,
  either,
  join,
  killed,
  lookUp,
  narrowed,
  negated,
  withTrails,
} from '../state/state.js';
import type { Condition, Word } from '../syntax/tree.js';
import {
  BREAK,
  Flag,
  NONEMPTY,
  UNKNOWN,
  type Value,
  type Values,
  constantOf,
  isEmpty,
  isKnown,
  valueOf,
  withText,
} from '../state/values.js';
import { Expansion, soleVariable } from '../expansion/words.js';

/** Undefined means that it may be either. */
export type Predicate = (text: string) => boolean | undefined;

const FILE_TEST = /^-[xefrsLhd]$/;
/** Scripts ask for systemd by its files: the folder of sd_booted(3), its daemons, or its own units. */
const SYSTEMD_FILE = /^\/run\/systemd\/system\/?$|^(?:\/usr)?\/lib\/systemd\/(?:system\/)?systemd\b/;
const SYSTEMD_PROGRAMS = [
  'systemd',
  'systemctl',
  'journalctl',
  'loginctl',
  'systemd-run',
  'systemd-escape',
  'systemd-notify',
].map((name) => valueOf(name, Flag.literal));
const BINARY = /^(?:==?|!=|=~|[<>]|-(?:eq|ne|lt|le|gt|ge|nt|ot|ef))$/;
const NUMERIC: Record<string, ((a: number, b: number) => boolean) | undefined> = {
  '-eq': (a, b) => a === b,
  '-ne': (a, b) => a !== b,
  '-lt': (a, b) => a < b,
  '-le': (a, b) => a <= b,
  '-gt': (a, b) => a > b,
  '-ge': (a, b) => a >= b,
};

const not = (verdict: boolean | undefined): boolean | undefined =>
  verdict === undefined ? undefined : !verdict;
const isNonEmpty: Predicate = (text) => not(isEmpty(text));

export function isNumber(operator: string, number: number): Predicate {
  const compare = NUMERIC[operator]!;
  return (text) => {
    if (text === NONEMPTY) return number === 0 ? compare(1, 0) : undefined;
    return /^-?\d*$/.test(text) ? compare(Number(text), number) : undefined;
  };
}

export function matches(pattern: string): Predicate {
  return pattern === '' ? isEmpty : pattern === '?*' ? isNonEmpty : (text) => matchesPattern(pattern, text);
}

/**
 * Parts a state by a test of some values. Each side learns what probes had shown when its values were set, and
 * `variable`, which holds them, keeps only that side's.
 */
export function split(state: State, values: Values, test: Predicate, variable?: string): Outcome {
  const hasFacts = values.some(({ facts }) => facts.length > 0);
  const exact = values.every(({ flags }) => flags & Flag.exact);
  const steps = new Map<string, Trail>();
  const narrows = variable !== undefined && !lookUp(state, variable).some(({ text }) => text.includes(BREAK));

  const side = (wanted: boolean): State => {
    const possible = values.filter(({ text }) => test(text) !== !wanted);
    if (exact && possible.length === 0) return killed(state);
    let next = state;
    const rulesOutEmpty = test('') === !wanted && test(NONEMPTY) === wanted;
    if (narrows && (rulesOutEmpty || (possible.length > 0 && possible.length < values.length))) {
      const narrow = (value: Value): Value =>
        rulesOutEmpty && value.text === UNKNOWN && value.flags & Flag.inherited
          ? withText(value, NONEMPTY)
          : value;
      const kept = possible.map(narrow);
      if (kept.length !== values.length || kept.some((value, i) => value !== values[i])) {
        next = narrowed(state, variable, kept);
      }
    } else if (narrows && possible.length === 0 && test('') === wanted) next = narrowed(state, variable, []);
    // A flag that the script sets on one branch only is taken to be empty on the other.
    const likely = possible.filter(
      ({ text, flags }) => !(flags & Flag.inherited) || (text === UNKNOWN && test('') !== !wanted),
    );
    if (!hasFacts || likely.length === 0) return next;
    // A value that the script also gets in another way does not show that a probe failed.
    const isFlag =
      test('') === wanted || possible.every(({ facts }) => facts.some(({ present }) => !present));
    const ways = likely.map(({ facts }) => (isFlag ? facts : facts.filter(({ present }) => present)));
    return withTrails(next, extend(state.trails, ways, steps));
  };
  return { ok: side(true), fail: side(false) };
}

function fileTest(
  shell: Shell,
  state: State,
  operator: string,
  word: Word,
  values: Values,
  site: Site,
): Outcome {
  if (values.some(({ flags, text }) => flags & Flag.lookedUp && isKnown(text))) {
    const found = new Set(
      values.flatMap(({ flags, text }) => (flags & Flag.lookedUp && isKnown(text) ? [text] : [])),
    );
    return split(
      state,
      values,
      (text) => (text === '' ? false : found.has(text) || undefined),
      soleVariable(word),
    );
  }
  if (values.every(({ flags, text }) => flags & Flag.onPath && /^\uf8f0\/[^/]+$/.test(text))) {
    return probe(
      shell,
      state,
      values.map((value) => withText(value, value.text.slice(2))),
      'program',
      site,
    );
  }
  // A relative name is a file in the current folder, and says nothing about the command of that name.
  const paths = values.filter(({ text }) => text.startsWith('/') || !isKnown(text));
  const { ok, fail } = probe(shell, state, paths, operator === '-x' ? 'program' : 'file', site);
  return {
    ok: SYSTEMD_FILE.test(constantOf(values) ?? '')
      ? probe(shell, ok, SYSTEMD_PROGRAMS, 'program', site).ok
      : ok,
    fail,
  };
}

function comparison(
  state: State,
  { operator, left, right }: Extract<Condition, { kind: 'binary' }>,
  sides: [Values, Values],
): Outcome {
  const swapped = left.literal !== undefined && right.literal === undefined;
  const [word, values, other] = swapped ? [right, sides[1], sides[0]] : [left, ...sides];
  const constant = constantOf(other);
  if (constant === undefined) return either(state);
  const decidable = other.every(({ flags }) => flags & (Flag.exact | Flag.literal));
  const subject = decidable
    ? values
    : values.map((value) => ({ ...value, flags: value.flags & ~Flag.exact }));
  if (NUMERIC[operator] && /^\d+$/.test(constant)) {
    const mirrored = swapped ? operator.replace(/[lg]/, (letter) => (letter === 'l' ? 'g' : 'l')) : operator;
    return split(state, subject, isNumber(mirrored, Number(constant)));
  }
  if (!/^[=!]?=$/.test(operator)) return either(state);

  // `[ "x$flag" = xyes ]` is about $flag.
  const prefix =
    word.parts.length === 2 && typeof word.parts[0] === 'string' && constant.startsWith(word.parts[0])
      ? word.parts[0]
      : '';
  const bare = prefix ? subject.map((value) => withText(value, value.text.slice(prefix.length))) : subject;
  const expected = constant.slice(prefix.length);
  const variable = decidable
    ? soleVariable(prefix ? { ...word, parts: word.parts.slice(1) } : word)
    : undefined;
  // Whether `*` is a pattern here depends on quotes that are gone by now.
  const isEqual: Predicate = /[*?[]/.test(expected) ? () => undefined : matches(expected);
  const outcome = split(state, bare, isEqual, variable);
  return operator === '!=' ? negated(outcome) : outcome;
}

export function evaluate(shell: Shell, condition: Condition, state: State, site: Site): Outcome {
  switch (condition.kind) {
    case 'not':
      return negated(evaluate(shell, condition.operand, state, site));
    case 'and':
    case 'or': {
      const flip = condition.kind === 'or' ? negated : (outcome: Outcome) => outcome;
      let outcome: Outcome = { ok: state, fail: killed(state) };
      for (const operand of condition.operands) {
        const { ok, fail } = flip(evaluate(shell, operand, outcome.ok, site));
        outcome = { ok, fail: join(fail, outcome.fail) };
      }
      return flip(outcome);
    }
    case 'binary': {
      const expansion = new Expansion(shell, state);
      const sides: [Values, Values] = [expansion.scalar(condition.left), expansion.scalar(condition.right)];
      return comparison(expansion.state, condition, sides);
    }
    case 'unary': {
      const { operator, operand } = condition;
      const expansion = new Expansion(shell, state);
      const values = expansion.scalar(operand);
      if (FILE_TEST.test(operator)) {
        if (operator === '-x') shell.calls.noteVariables(operand);
        return fileTest(shell, expansion.state, operator, operand, values, site);
      }
      if (operator !== '-n' && operator !== '-z') return either(expansion.state);
      const outcome = split(expansion.state, values, isNonEmpty, soleVariable(operand));
      return operator === '-z' ? negated(outcome) : outcome;
    }
  }
}

/** Reads the arguments of `test` as a condition; undefined if they are none. */
export function parseTest(words: readonly Word[]): Condition | undefined {
  let at = 0;
  const next = (offset = 0): string => words[at + offset]?.literal ?? '';
  const list = (kind: 'and' | 'or', operator: string, operand: () => Condition): Condition => {
    const operands = [operand()];
    for (; next() === operator && at + 1 < words.length; operands.push(operand())) at++;
    return operands.length === 1 ? operands[0]! : { kind, operands };
  };
  const any = (): Condition => list('or', '-o', () => list('and', '-a', primary));
  const primary = (): Condition => {
    const [word = literalWord(''), following, third] = words.slice(at, at + 3);
    if (third && BINARY.test(next(1))) {
      at += 3;
      return { kind: 'binary', operator: following!.literal!, left: word, right: third };
    }
    at++;
    if (following && word.literal === '!') return { kind: 'not', operand: primary() };
    if (following && word.literal === '(') {
      const inner = any();
      at++;
      return inner;
    }
    if (!following || !/^-[a-zA-Z]$/.test(word.literal ?? '')) {
      return { kind: 'unary', operator: '-n', operand: word };
    }
    at++;
    return { kind: 'unary', operator: word.literal!, operand: following };
  };
  const condition = words.length > 0 && words.length < 200 ? any() : undefined;
  return at === words.length ? condition : undefined;
}
