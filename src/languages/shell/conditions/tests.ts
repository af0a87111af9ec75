/** `test` and `[[ ]]`: what each of their outcomes says about variables and probes. */
import { Expansion } from '../expansion/words.js';
import { SYSTEMD_FILE, SYSTEMD_PROGRAMS } from '../knowledge/programs.js';
import { type Site, presence } from '../state/facts.js';
import { join } from '../state/join.js';
import { type Outcome, type State, either, negated, restricted } from '../state/state.js';
import {
  Flag,
  Restriction,
  type Values,
  anyFlags,
  commonFlags,
  constantOf,
  dropFlags,
  isKnown,
  withText,
} from '../state/values.js';
import { type Condition, type ConditionOf, type Word, soleVariable } from '../syntax/tree.js';
import { regexOf } from './filters.js';
import { bySystem } from './systems.js';
import { type ProbeContext, probe, probeFor } from './probes.js';
import { comparesTo, equals, isNonEmpty, isOpaque, matches, split } from './split.js';

const FILE_TESTS = 'xefrsLhd';
const MIRRORED: Record<string, string | undefined> = {
  '-lt': '-gt',
  '-gt': '-lt',
  '-le': '-ge',
  '-ge': '-le',
};

function fileTest(
  context: ProbeContext,
  state: State,
  { operator, operand }: ConditionOf<'unary'>,
  values: Values,
  site: Site,
): Outcome {
  if (commonFlags(values) & Flag.onPath) return probe(context, state, values, 'program', site);
  if (anyFlags(values) & Flag.lookedUp) {
    const found = values
      .filter(({ flags, text }) => flags & Flag.lookedUp && isKnown(text))
      .map(({ text }) => text);
    if (found.length > 0) {
      return split(
        state,
        values,
        (text) => (text === '' ? false : found.includes(text) || undefined),
        soleVariable(operand),
      );
    }
  }
  // A relative name is a file in the current folder, and says nothing about the command of that name.
  const paths = values.filter(({ text }) => text[0] === '/' || !isKnown(text));
  const outcome = probe(context, state, paths, operator === '-x' ? 'program' : 'file', site);
  const path = outcome.ok === state ? undefined : constantOf(values);
  if (path === undefined) return outcome;
  if (!SYSTEMD_FILE.test(path)) return bySystem(path, outcome, context.target);
  const programs = Array.from(SYSTEMD_PROGRAMS, (name) => presence(name, 'program', site));
  return { ok: probeFor(outcome.ok, programs, false).ok, fail: outcome.fail };
}

function unary(context: ProbeContext, condition: ConditionOf<'unary'>, entry: State, site: Site): Outcome {
  const { operator, operand } = condition;
  const expansion = new Expansion(context, entry);
  const values = expansion.scalar(operand);
  const { state } = expansion;
  if (operator !== '-n' && operator !== '-z') {
    return FILE_TESTS.includes(operator[1]!)
      ? fileTest(context, state, condition, values, site)
      : either(state);
  }
  const outcome = split(state, values, isNonEmpty, soleVariable(operand));
  return operator === '-z' ? negated(outcome) : outcome;
}

function stringComparison(
  state: State,
  word: Word,
  values: Values,
  expected: string,
  isPattern: boolean,
  narrows: boolean,
): Outcome {
  // `[ "x$flag" = xyes ]` is about $flag.
  const first = word.parts[0];
  const prefix =
    word.parts.length === 2 && typeof first === 'string' && expected.startsWith(first) ? first.length : 0;
  const bare = prefix > 0 ? values.map((value) => withText(value, value.text.slice(prefix))) : values;
  const variable = narrows ? soleVariable(word, prefix > 0 ? 1 : 0) : undefined;
  return split(state, bare, (isPattern ? matches : equals)(expected.slice(prefix)), variable);
}

function binary(
  context: ProbeContext,
  { operator, left, right, isPattern }: ConditionOf<'binary'>,
  entry: State,
): Outcome {
  const expansion = new Expansion(context, entry);
  const first = expansion.scalar(left);
  const second = expansion.scalar(right);
  const { state } = expansion;
  const isSwapped =
    left.literal !== undefined && right.literal === undefined && !isPattern && operator !== '=~';
  const values = isSwapped ? second : first;
  const other = isSwapped ? first : second;
  const constant = constantOf(other);
  if (constant === undefined) return either(state);
  if (operator === '=~') {
    const regex =
      anyFlags(values) & (Restriction.foreign | Restriction.distribution)
        ? regexOf(constant, true)
        : undefined;
    return regex
      ? split(state, values, (text) => (isKnown(text) && text.length < 256 ? regex.test(text) : undefined))
      : either(state);
  }
  if (isOpaque(values)) {
    const outcome =
      constant[0] === '-' && operator[0] !== '-'
        ? { ok: restricted(state, Restriction.option), fail: state }
        : either(state);
    return operator === '!=' ? negated(outcome) : outcome;
  }
  const isDecidable = other.every(({ flags }) => flags & (Flag.exact | Flag.literal));
  const subject = isDecidable ? values : dropFlags(values, Flag.exact);
  if (operator[0] === '-') {
    const test = /^\d+$/.test(constant)
      ? comparesTo((isSwapped && MIRRORED[operator]) || operator, Number(constant))
      : undefined;
    return test ? split(state, subject, test) : either(state);
  }
  if (operator !== '=' && operator !== '==' && operator !== '!=') return either(state);
  const outcome = stringComparison(
    state,
    isSwapped ? right : left,
    subject,
    constant,
    isPattern,
    isDecidable,
  );
  return operator === '!=' ? negated(outcome) : outcome;
}

export function evaluate(context: ProbeContext, condition: Condition, state: State, site: Site): Outcome {
  switch (condition.kind) {
    case 'unary':
      return unary(context, condition, state, site);
    case 'binary':
      return binary(context, condition, state);
    case 'not':
      return negated(evaluate(context, condition.operand, state, site));
    default: {
      const isOr = condition.kind === 'or';
      let outcome = evaluate(context, condition.operands[0]!, state, site);
      for (let i = 1; i < condition.operands.length; i++) {
        const next = evaluate(context, condition.operands[i]!, isOr ? outcome.fail : outcome.ok, site);
        outcome = isOr
          ? { ok: join(next.ok, outcome.ok), fail: next.fail }
          : { ok: next.ok, fail: join(next.fail, outcome.fail) };
      }
      return outcome;
    }
  }
}
