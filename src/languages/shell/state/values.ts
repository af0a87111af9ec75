/** What a word or variable may hold: a small set of texts, in which marks stand for what is not known. */
import { HOLE } from '../../../model/text.js';
import { type Fact, type Site, hasFact } from './facts.js';

/** Any text. The marks are private-use characters, so they pass through the parser when a string is code. */
export const UNKNOWN = HOLE;
/** Any text but the empty one and 0. */
export const NONEMPTY = '\uf8f1';
/** Parts the fields of a word and the elements of an array. */
export const BREAK = '\uf8f2';
/** An empty pair of quotes: nothing, but a field. */
export const QUOTES = '\uf8f3';

/** A scale, from the mildest to the strongest: what must be so for the script to have a value, or to reach a point. */
export const enum Restriction {
  /** An option, a setting or an environment switch that is off by default. */
  option = 512,
  /** A particular distribution, when the target is not known. */
  distribution = 1024,
  /** Another kernel or distribution than the target's. */
  foreign = 2048,
  all = option | distribution | foreign,
}

/** Each of these bits stands for one of the loops being followed, from whose word a value was made. */
export const enum LoopBit {
  first = 1 << 12,
  all = (1 << 30) - first,
}

export const enum Flag {
  none = 0,
  /** The script did not set it: the environment's, and most likely empty. */
  inherited = 1,
  /** Written in the call or loop that is being followed, so that tests of it can be decided. */
  exact = 2,
  /** The default for a choice of the user's, such as EDITOR. */
  preference = 4,
  /** What `command -v` printed: the name if it was found, else nothing. */
  lookedUp = 8,
  /** It stands for any number of fields. */
  open = 16,
  /** Written out where it stands. */
  literal = 32,
  /** One of the folders of PATH, or the name of a file in it. */
  onPath = 64,
  /** A word of a loop that can be reached. Where this pass does not lead, it names nothing. */
  looped = 128,
  /** What stays with a value when its text is lost. */
  lineage = inherited | LoopBit.all | Restriction.all,
}

/** The call through which a value came into a function. */
export interface Origin {
  readonly site: Site;
  /** The value is a stand-in for one of the function's inputs that differs from call to call. */
  readonly isWidened: boolean;
}

export interface Value {
  readonly text: string;
  readonly flags: number;
  /** What probes had shown when it got this value. */
  readonly facts: readonly Fact[];
  readonly origin: Origin | undefined;
}

export type Values = readonly Value[];
/** The arguments of a command. One with several values may have several fields in each. */
export type Arguments = readonly Values[];

const MAX_VALUES = 32;
/** Beyond this many values, each text is kept only once. */
const MAX_VARIANTS = 10;
/** Beyond this many texts, each first word is kept only once. */
const MAX_ENDINGS = 12;
/** A variable with no more texts than this may be a flag. */
const FLAG_TEXTS = 3;
export const MAX_FACTS = 8;
const MAX_LENGTH = 16384;
export const NO_FACTS: readonly Fact[] = [];
// V8 has so many kinds of string that calling a method of one is slower than these.
const UNKNOWN_MARK = /[\uf8f0\uf8f1]/;
const BREAK_MARK = /\uf8f2/;
export const FIELD_MARK = /[\uf8f2\uf8f3]/;
const ONLY_UNKNOWN = /^\uf8f0+$/;
const FIRST_WORD = /[\s\uf8f2]*[^\s\uf8f0-\uf8f2]*[\s\uf8f0-\uf8f2]/y;
const BEGINS_WITH_GAP = /^[\s\uf8f2]/;
/** The flags that a text gets from any of its pieces. */
const CONTAGIOUS = ~(Flag.exact | Flag.literal | Flag.lookedUp);

export function valueOf(text: string, flags: number): Value {
  return { text, flags, facts: NO_FACTS, origin: undefined };
}

export function withText(value: Value, text: string): Value {
  return { text, flags: value.flags, facts: value.facts, origin: value.origin };
}

export function withFlags(value: Value, flags: number): Value {
  return flags === value.flags
    ? value
    : { text: value.text, flags, facts: value.facts, origin: value.origin };
}

export function withFacts(value: Value, more: readonly Fact[]): Value {
  if (more.length === 0) return value;
  return { text: value.text, flags: value.flags, facts: joinFacts(value.facts, more), origin: value.origin };
}

export const ANYTHING: Values = [valueOf(UNKNOWN, Flag.none)];
export const EMPTY: Values = [valueOf('', Flag.none)];
export const INHERITED: Values = [valueOf(UNKNOWN, Flag.inherited)];
export const ANY_ARGUMENTS: Arguments = [[valueOf(UNKNOWN, Flag.open)]];

/** As a property of some of the arrays, it would slow all code that handles values. */
const wholes = new WeakMap<Values, Values>();

/** The set from which a test has cut this one, or else itself. */
export function wholeOf(values: Values): Values {
  return wholes.get(values) ?? values;
}

export function cutFrom(whole: Values, part: Values): Values {
  wholes.set(part, whole);
  return part;
}

/** The flags that any of the values has. */
export function anyFlags(values: Values): number {
  let flags = 0;
  for (let i = 0; i < values.length; i++) flags |= values[i]!.flags;
  return flags;
}

/** The flags that all of the values have. */
export function commonFlags(values: Values): number {
  let flags = ~0;
  for (let i = 0; i < values.length; i++) flags &= values[i]!.flags;
  return flags;
}

/** The strongest of the restrictions among the flags. */
export function restrictionOf(flags: number): number {
  const bits = flags & Restriction.all;
  return bits === 0 ? 0 : 1 << (31 - Math.clz32(bits));
}

/** The restriction of the value that has the mildest. */
export function mildestOf(values: Values): number {
  let mildest: number = Restriction.foreign;
  for (let i = 0; i < values.length && mildest > 0; i++) {
    mildest = Math.min(mildest, restrictionOf(values[i]!.flags));
  }
  return mildest;
}

export function addFlags(values: Values, flags: number): Values {
  return values.map((value) => withFlags(value, value.flags | flags));
}

export function dropFlags(values: Values, flags: number): Values {
  if (values.length === 1) {
    return values[0]!.flags & flags ? [withFlags(values[0]!, values[0]!.flags & ~flags)] : values;
  }
  return anyFlags(values) & flags ? values.map((value) => withFlags(value, value.flags & ~flags)) : values;
}

export function hasFacts(values: Values): boolean {
  for (let i = 0; i < values.length; i++) if (values[i]!.facts.length > 0) return true;
  return false;
}

/** Whether any of the values has several fields. */
export function hasBreak(values: Values): boolean {
  for (let i = 0; i < values.length; i++) if (BREAK_MARK.test(values[i]!.text)) return true;
  return false;
}

export function isKnown(text: string): boolean {
  return !UNKNOWN_MARK.test(text);
}

/** Undefined when it may be either. */
export function isEmpty(text: string): boolean | undefined {
  if (text === '') return true;
  return text === UNKNOWN || (text[0] === UNKNOWN && ONLY_UNKNOWN.test(text)) ? undefined : false;
}

/** The text, if the values agree on one that is known. */
export function constantOf(values: Values | undefined): string | undefined {
  if (values === undefined || values.length === 0) return undefined;
  const { text } = values[0]!;
  for (let i = 1; i < values.length; i++) if (values[i]!.text !== text) return undefined;
  return isKnown(text) ? text : undefined;
}

function joinFacts(a: readonly Fact[], b: readonly Fact[]): readonly Fact[] {
  if (a.length === 0 || b.length === 0 || a === b) return a.length > 0 ? a : b;
  const all = a.filter((fact) => !b.some(({ name }) => name === fact.name)).concat(b);
  // The probe whose failure has set a flag must outlast those that come after it.
  const cause = all.length > MAX_FACTS ? all.slice(0, -MAX_FACTS).find(({ present }) => !present) : undefined;
  return cause ? [cause, ...all.slice(1 - MAX_FACTS)] : all.slice(-MAX_FACTS);
}

/** Whether the second is only a special case of the first: the same, with perhaps more facts. */
function covers(general: Value, special: Value): boolean {
  const differing = (general.flags ^ special.flags) & ~LoopBit.all;
  if (differing & (~Restriction.all | general.flags) || general.text !== special.text) return false;
  const { facts } = general;
  for (let i = 0; i < facts.length; i++) {
    if (!hasFact(special.facts, facts[i]!.name, facts[i]!.present)) return false;
  }
  return true;
}

export function isSame(a: Value, b: Value): boolean {
  return a === b || (a.flags === b.flags && a.facts.length === b.facts.length && covers(a, b));
}

function merged(a: Value, b: Value, text: string): Value {
  const facts =
    a.facts.length === 0 ? a.facts : a.facts.filter(({ name, present }) => hasFact(b.facts, name, present));
  return {
    text,
    flags: (a.flags & b.flags) | ((a.flags | b.flags) & LoopBit.all) | mildestOf([a, b]),
    facts,
    origin: a.origin,
  };
}

/** Stands for either end. If both go on to further words, what follows them must not move up in their place. */
function unknownEnd(a: string, b: string): string {
  if (a.includes(BREAK) && b.includes(BREAK)) return UNKNOWN + BREAK + UNKNOWN;
  return a.includes(' ') && b.includes(' ') ? `${UNKNOWN} ${UNKNOWN}` : UNKNOWN;
}

/** One value for all that have the same key, with as much of their text as they share. */
function mergedBy(values: Values, keyOf: (value: Value) => string): Value[] {
  const kept = new Map<string, Value>();
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    const key = value.flags & Flag.inherited ? QUOTES + keyOf(value) : keyOf(value);
    const other = kept.get(key);
    if (other === undefined) {
      kept.set(key, value);
      continue;
    }
    let { text } = other;
    if (text !== value.text) {
      let same = 0;
      const end = text.indexOf(UNKNOWN);
      while (same !== end && text.charCodeAt(same) === value.text.charCodeAt(same)) same++;
      text = text.slice(0, same) + unknownEnd(text.slice(same), value.text.slice(same));
    }
    if (text !== other.text || !covers(other, value)) kept.set(key, merged(other, value, text));
  }
  return [...kept.values()];
}

function firstWordOf({ text }: Value): string {
  FIRST_WORD.lastIndex = 0;
  return FIRST_WORD.test(text) ? text.slice(0, FIRST_WORD.lastIndex) : text;
}

/** The values of a flag stay apart by the probe whose failure has set them. */
function withCause({ text, facts }: Value): string {
  return `${text} ${facts.find(({ present }) => !present)?.name ?? ''}`;
}

/** The beginning of a text matters most, as it names the command: the ends give way first. */
function widened(values: Values): Values {
  let kept = mergedBy(values, ({ text }) => text);
  // Each text may stand twice, as what is inherited stays apart.
  if (kept.length <= 2 * FLAG_TEXTS && hasFacts(values)) {
    const flags = mergedBy(values, withCause);
    if (flags.length < MAX_VALUES && new Set(flags.map(({ text }) => text)).size <= FLAG_TEXTS) return flags;
  }
  if (kept.length > MAX_ENDINGS) kept = mergedBy(kept, firstWordOf);
  return kept.length < MAX_VALUES ? kept : kept.slice(0, MAX_VALUES - 1).concat(ANYTHING);
}

/** Drops repeats. Too many values first lose the facts in which they differ; the rest become unknown. */
export function distinct(values: Values): Values {
  if (values.length < 2) return values;
  const kept = [values[0]!];
  for (let i = 1; i < values.length; i++) {
    let at = 0;
    const value = values[i]!;
    while (at < kept.length && (kept[at]!.text !== value.text || !isSame(kept[at]!, value))) at++;
    if (at === kept.length && kept.push(value) > MAX_VARIANTS) return widened(values);
  }
  return kept;
}

/** One of the sets itself when it covers the other, so that later joins see that nothing changed. */
export function union(a: Values, b: Values): Values {
  const large = a.length >= b.length ? a : b;
  const small = large === a ? b : a;
  if (large.length >= MAX_VALUES && large[MAX_VALUES - 1] === ANYTHING[0]) return large;
  let added: Value[] | undefined;
  for (let i = 0; i < small.length; i++) {
    const value = small[i]!;
    let at = large.includes(value) ? -1 : 0;
    while (at >= 0 && at < large.length && (large[at]!.text !== value.text || !covers(large[at]!, value))) {
      at++;
    }
    if (at === large.length) (added ??= []).push(value);
  }
  if (added === undefined) return large;
  const all = large === a ? [...a, ...added] : [...added, ...b];
  return all.length > MAX_VARIANTS || added.length > 1 ? distinct(all) : all;
}

function concatenated(a: Value, b: Value): Value {
  const text = a.text + b.text;
  const fixed = Flag.exact | Flag.literal;
  const either = a.flags | b.flags;
  let flags = either & CONTAGIOUS;
  if (a.text === '' || b.text === '') flags |= either & Flag.lookedUp;
  if (a.flags & fixed && b.flags & fixed) flags |= either & Flag.exact || Flag.literal;
  return {
    text: text.length > MAX_LENGTH ? text.slice(0, MAX_LENGTH / 2) + UNKNOWN : text,
    flags,
    facts: b.facts.length === 0 ? a.facts : joinFacts(a.facts, b.facts),
    origin: b.origin?.isWidened ? b.origin : (a.origin ?? b.origin),
  };
}

/** Each of the first followed by each of the second. The beginning matters most, so the end gives way. */
export function concatenate(first: Values, second: Values): Values {
  if (first.length === 1 && second.length === 1) return [concatenated(first[0]!, second[0]!)];
  let ends = second;
  if (first.length > 1 && second.length > 1 && first.length * second.length > MAX_VALUES) {
    const gap = second.every(({ text }) => BEGINS_WITH_GAP.test(text)) ? second[0]!.text[0]! : '';
    ends = [valueOf(gap + UNKNOWN, mildestOf(second))];
  }
  const all: Value[] = [];
  for (let i = 0; i < first.length; i++) {
    for (let j = 0; j < ends.length; j++) all.push(concatenated(first[i]!, ends[j]!));
  }
  return first.length === 1 || ends.length === 1 ? all : distinct(all);
}

export function fieldsOf(value: Value): Value[] {
  const { text } = value;
  if (!FIELD_MARK.test(text)) return text === '' ? [] : [value];
  const fields: Value[] = [];
  const pieces = text.split(BREAK);
  for (let i = 0; i < pieces.length; i++) {
    if (pieces[i] !== '') fields.push(withText(value, pieces[i]!.replaceAll(QUOTES, '')));
  }
  return fields;
}

/** The first field of each value that has one. */
export function firstFields(values: Values): Value[] {
  const fields: Value[] = [];
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    const { text } = value;
    if (text !== '' && !FIELD_MARK.test(text)) {
      fields.push(value);
      continue;
    }
    let start = 0;
    while (text[start] === BREAK) start++;
    if (start === text.length) continue;
    const end = text.indexOf(BREAK, start);
    fields.push(withText(value, text.slice(start, end < 0 ? text.length : end).replaceAll(QUOTES, '')));
  }
  return fields;
}

/** The text as one field, as in an assignment. */
export function asScalar(value: Value): Value {
  const { text } = value;
  if (!FIELD_MARK.test(text)) return value;
  return withText(value, text.replaceAll(BREAK, ' ').replaceAll(QUOTES, ''));
}

/** Arguments in one value, parted by the separator. */
export function joinArguments(args: Arguments, separator: string): Values {
  if (args.length === 0) return [valueOf('', Flag.exact)];
  const gap = [valueOf(separator, Flag.literal)];
  let joined: Values | undefined;
  for (let i = 0; i < args.length; i++) {
    const next =
      separator === BREAK && constantOf(args[i]) === '' ? [withText(args[i]![0]!, QUOTES)] : args[i]!;
    joined = joined === undefined ? next : concatenate(concatenate(joined, gap), next);
  }
  return joined!;
}
