/** Positional parameters, array elements, and the operators of `${...}`. */
import { flatMap } from '../../../model/collections.js';
import { PREFERENCE } from '../knowledge/variables.js';
import {
  ANYTHING,
  type Arguments,
  BREAK,
  EMPTY,
  Flag,
  Restriction,
  NONEMPTY,
  UNKNOWN,
  type Value,
  type Values,
  addFlags,
  anyFlags,
  constantOf,
  distinct,
  dropFlags,
  fieldsOf,
  hasBreak,
  isEmpty,
  isKnown,
  valueOf,
  withFacts,
  withFlags,
  withText,
} from '../state/values.js';
import type { Parameter } from '../syntax/tree.js';
import { removePattern } from './patterns.js';

const NO_ARGUMENT: Values = [valueOf('', Flag.exact)];

const isOpen = (values: Values): boolean => (anyFlags(values) & Flag.open) !== 0;

/** An argument beyond one that stands for any number of them. */
function anyOf(args: Arguments, flags: number): Values {
  const origin = args.at(-1)![0]?.origin;
  return origin ? [{ ...valueOf(UNKNOWN, flags), origin }] : [valueOf(UNKNOWN, flags)];
}

export function positional(args: Arguments, position: number): Values {
  if (position > args.length) return args.some(isOpen) ? anyOf(args, Flag.none) : NO_ARGUMENT;
  const values = args[position - 1]!;
  return hasBreak(values)
    ? values.map((value) =>
        withText(
          value,
          position === 1 && anyFlags(values) & Restriction.foreign ? value.text.split(BREAK)[0]! : UNKNOWN,
        ),
      )
    : dropFlags(values, Flag.open);
}

export function argumentCount(args: Arguments): Values {
  return args.some(isOpen) ? ANYTHING : [valueOf(`${args.length}`, Flag.exact)];
}

/** The arguments after `shift count`. One that stands for any number of them is never used up. */
export function shifted(args: Arguments, count: number): Arguments {
  if (args.length <= count && args.some(isOpen)) return [anyOf(args, Flag.open)];
  return count > 0 ? args.slice(count) : args;
}

export function elements(values: Values, index: string): Values {
  if (index === '0' && !hasBreak(values)) return values;
  const isNumber = /^\d+$/.test(index);
  return distinct(
    flatMap(values, (value) => {
      const all = fieldsOf(value);
      if (isNumber) return all[Number(index)] ?? withText(value, isKnown(value.text) ? '' : UNKNOWN);
      return all.length > 0 ? dropFlags(all, Flag.exact) : value;
    }),
  );
}

/** Applies a change to each text that is known. Undefined means that its result is not. */
function mapTexts(values: Values, change: (text: string, value: Value) => string | undefined): Values {
  return distinct(
    values.map((value) => {
      const text = isKnown(value.text) ? change(value.text, value) : undefined;
      return text === undefined
        ? withFlags(withText(value, UNKNOWN), value.flags & Flag.lineage)
        : withText(value, text);
    }),
  );
}

/** `${x:-y}`, `${x:=y}` and `${x:+y}`. Without the colon they are taken alike, as an empty x is rarely meant. */
function withDefault(value: Value, { name, operator }: Parameter, operand: Values): Values {
  const empty = isEmpty(value.text);
  const known = value.facts.length === 0 ? operand : operand.map((other) => withFacts(other, value.facts));
  const restriction = operator!.endsWith('+') && value.flags & Flag.inherited ? Restriction.option : 0;
  const instead =
    (value.flags & Restriction.all) | restriction
      ? addFlags(known, (value.flags & Restriction.all) | restriction)
      : known;
  if (operator!.endsWith('+')) return empty === undefined ? instead.concat(EMPTY) : empty ? [value] : instead;
  if (empty === false || constantOf(operand) === '') return [value];
  const defaults = PREFERENCE.test(name) ? addFlags(instead, Flag.preference) : instead;
  if (!empty) {
    // An argument overrides the default as the environment does. What the script has computed is no such exception.
    const given = /^\d/.test(name) ? Flag.inherited : value.flags & Flag.inherited;
    return defaults.concat(withFlags(withText(value, NONEMPTY), given | (value.flags & Restriction.all)));
  }
  if (!(value.flags & Flag.exact)) return defaults;
  return defaults.map((other) =>
    other.flags & Flag.literal ? withFlags(other, other.flags | Flag.exact) : other,
  );
}

function lengthOf(value: Value): Value {
  const empty = isEmpty(value.text);
  return withText(value, empty ? '0' : empty === false ? NONEMPTY : UNKNOWN);
}

/** `operand` is what follows the operator, expanded. */
export function applyOperator(values: Values, part: Parameter, operand: Values): Values {
  const operator = part.operator!;
  switch (operator) {
    case 'length':
      return values.map(lengthOf);
    case 'substring': {
      const start = Number(part.operands[0]!.literal);
      const end = start + Number(part.operands[1]?.literal ?? Infinity);
      return part.index === undefined ? mapTexts(values, (text) => text.slice(start, end)) : ANYTHING;
    }
    case '?':
    case ':?':
      return values;
    case '#':
    case '##':
    case '%':
    case '%%': {
      const pattern = constantOf(operand) ?? UNKNOWN;
      // What a lookup prints is held as the bare name, which is right only once the folder is cut off.
      return mapTexts(values, (text, { flags }) =>
        flags & Flag.lookedUp && text && !pattern.startsWith('*/')
          ? undefined
          : removePattern(text, operator, pattern),
      );
    }
    case ',,':
      return mapTexts(values, (text) => text.toLowerCase());
    case '^^':
      return mapTexts(values, (text) => text.toUpperCase());
    case ',':
    case '^':
      return ANYTHING;
    default:
      return values.length === 1
        ? withDefault(values[0]!, part, operand)
        : distinct(flatMap(values, (value) => withDefault(value, part, operand)));
  }
}
