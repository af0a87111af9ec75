/** What a word or variable may hold: a small set of texts, in which marks stand for what is not known. */
import type { Fact, Site } from './traces.js';

/** Any text. The marks are private-use characters, so they pass through the parser when a string is code. */
export const UNKNOWN = '\uf8f0';
/** Any text but the empty one and 0. */
export const NONEMPTY = '\uf8f1';
/** Parts the fields of a word and the elements of an array. */
export const BREAK = '\uf8f2';
/** An empty pair of quotes: nothing, but a field. */
export const QUOTES = '\uf8f3';

export const Flag = {
  /** The script did not set it: the environment's, and most likely empty. */
  inherited: 1,
  /** Written in the call or loop that is being followed, so that tests of it can be decided. */
  exact: 2,
  /** The default for a choice of the user's, such as EDITOR. */
  preference: 4,
  /** What `command -v` printed: the name if it was found, else nothing. */
  lookedUp: 8,
  /** It stands for any number of fields. */
  open: 16,
  /** Written out where it stands. */
  literal: 32,
  /** It begins with one of the folders of PATH. */
  onPath: 64,
  /** A word of a loop that can be reached. Where this pass does not lead, it names nothing. */
  looped: 128,
} as const;

export interface Value {
  readonly text: string;
  readonly flags: number;
  /** What probes had shown when it got this value. */
  readonly facts: readonly Fact[];
  /** The call in which it was written as an argument. */
  readonly origin: (Site & { serial: number }) | undefined;
}

export type Values = readonly Value[];
/** The arguments of a command. One with several values may have several fields in each. */
export type Arguments = readonly Values[];

const MAX_VALUES = 32;
/** Beyond this many values, each text is kept only once. */
const MAX_VARIANTS = 10;
export const MAX_FACTS = 8;
const MAX_LENGTH = 16384;
const NO_FACTS: readonly Fact[] = [];

export function valueOf(text: string, flags = 0): Value {
  return { text, flags, facts: NO_FACTS, origin: undefined };
}

export function withText({ flags, facts, origin }: Value, text: string): Value {
  return { text, flags, facts, origin };
}

export function withFlags({ text, facts, origin }: Value, flags: number): Value {
  return { text, flags, facts, origin };
}

export const ANYTHING: Values = [valueOf(UNKNOWN)];
export const EMPTY: Values = [valueOf('')];
export const INHERITED: Values = [valueOf(UNKNOWN, Flag.inherited)];
export const ANY_ARGUMENTS: Arguments = [[valueOf(UNKNOWN, Flag.open)]];

export function isKnown(text: string): boolean {
  return !text.includes(UNKNOWN) && !text.includes(NONEMPTY);
}

/** Undefined when it may be either. */
export function isEmpty(text: string): boolean | undefined {
  return text === '' ? true : /^\uf8f0+$/.test(text) ? undefined : false;
}

/** The text, if the values agree on one that is known. */
export function constantOf(values: Values | undefined): string | undefined {
  const text = values?.[0]?.text;
  return text !== undefined && isKnown(text) && values!.every((value) => value.text === text)
    ? text
    : undefined;
}

function joinFacts(a: readonly Fact[], b: readonly Fact[]): readonly Fact[] {
  if (a.length === 0 || b.length === 0) return a.length > 0 ? a : b;
  return [...a.filter((fact) => !b.some(({ name }) => name === fact.name)), ...b].slice(-MAX_FACTS);
}

export function withFacts({ text, flags, facts, origin }: Value, more: readonly Fact[]): Value {
  return { text, flags, facts: joinFacts(facts, more), origin };
}

export function hasFact(facts: readonly Fact[], name: string, present: boolean): boolean {
  return facts.some((fact) => fact.name === name && fact.present === present);
}

const sameFact = (a: Fact, b: Fact): boolean => a.name === b.name && a.present === b.present;

function isSame(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a.flags !== b.flags || a.facts.length !== b.facts.length || a.text !== b.text) return false;
  return a.facts.every((fact, i) => sameFact(fact, b.facts[i]!));
}

/** Drops repeats. Too many values first lose the facts in which they differ; the rest become unknown. */
export function distinct(values: Values): Values {
  if (values.length < 2) return values;
  const kept: Value[] = [];
  for (const value of values) {
    if (!kept.some((other) => isSame(other, value)) && kept.push(value) > MAX_VARIANTS) break;
  }
  if (kept.length <= MAX_VARIANTS) return kept;
  const byText = new Map<string, Value>();
  for (const value of values) {
    const key = value.flags & Flag.inherited ? BREAK + value.text : value.text;
    const other = byText.get(key);
    const facts = other?.facts.filter((fact) => hasFact(value.facts, fact.name, fact.present));
    byText.set(key, other ? { ...other, flags: other.flags & value.flags, facts: facts! } : value);
  }
  const merged = [...byText.values()];
  return merged.length < MAX_VALUES ? merged : [...merged.slice(0, MAX_VALUES - 1), ...ANYTHING];
}

/** One of the sets itself when it covers the other, so that later joins see that nothing changed. */
export function union(a: Values, b: Values): Values {
  const [large, small] = a.length >= b.length ? [a, b] : [b, a];
  if (large.length >= MAX_VALUES && large.at(-1) === ANYTHING[0]) return large;
  // A value with more facts is only a special case of the same one with fewer.
  const covers = (other: Value, value: Value): boolean =>
    other.flags === value.flags &&
    other.text === value.text &&
    other.facts.every((fact) => hasFact(value.facts, fact.name, fact.present));
  const added = small.filter(
    (value) => !large.includes(value) && !large.some((other) => covers(other, value)),
  );
  if (added.length === 0) return large;
  const all = large === a ? [...a, ...added] : [...added, ...b];
  return all.length > MAX_VARIANTS || added.length > 1 ? distinct(all) : all;
}

function concatenated(a: Value, b: Value): Value {
  const text = a.text + b.text;
  const fixed = Flag.exact | Flag.literal;
  const either = a.flags | b.flags;
  let flags =
    either &
    (Flag.inherited |
      Flag.preference |
      Flag.onPath |
      Flag.looped |
      Flag.open |
      (b.text === '' || a.text === '' ? Flag.lookedUp : 0));
  if (a.flags & fixed && b.flags & fixed) flags |= either & Flag.exact || Flag.literal;
  return {
    text: text.length > MAX_LENGTH ? text.slice(0, MAX_LENGTH / 2) + UNKNOWN : text,
    flags,
    facts: joinFacts(a.facts, b.facts),
    origin: a.origin ?? b.origin,
  };
}

/** Each of the first followed by each of the second. The beginning matters most, so the end gives way. */
export function concatenate(first: Values, second: Values): Values {
  if (first.length === 1 && second.length === 1) return [concatenated(first[0]!, second[0]!)];
  const gap = second.every(({ text }) => /^[\s\uf8f2]/.test(text)) ? second[0]!.text[0]! : '';
  const ends =
    first.length > 1 && first.length * second.length > MAX_VALUES ? [valueOf(gap + UNKNOWN)] : second;
  return distinct(first.flatMap((a) => ends.map((b) => concatenated(a, b))));
}

export function fieldsOf(value: Value): Value[] {
  const { text } = value;
  if (!text.includes(BREAK) && !text.includes(QUOTES)) return text === '' ? [] : [value];
  return text
    .split(BREAK)
    .flatMap((field) => (field === '' ? [] : [withText(value, field.replaceAll(QUOTES, ''))]));
}

/** The text as one field, as in an assignment. */
export function asScalar(value: Value): Value {
  const { text } = value;
  if (!text.includes(BREAK) && !text.includes(QUOTES)) return value;
  return withText(value, text.replaceAll(BREAK, ' ').replaceAll(QUOTES, ''));
}

/** Arguments in one value, parted by the separator. */
export function joinArguments(args: Arguments, separator: string): Values {
  const gap = [valueOf(separator, Flag.literal)];
  const kept = (values: Values): Values =>
    separator === BREAK && constantOf(values) === '' ? [withText(values[0]!, QUOTES)] : values;
  if (args.length === 0) return [valueOf('', Flag.exact)];
  return args.map(kept).reduce((joined, next) => concatenate(concatenate(joined, gap), next));
}
