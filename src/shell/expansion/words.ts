/** Works out the values of words. */
import { removePattern } from './patterns.js';
import type { Shell } from '../execution/shell.js';
import { type State, assign, lookUp } from '../state/state.js';
import type { Parameter, Part, Word } from '../syntax/tree.js';
import {
  ANYTHING,
  type Arguments,
  BREAK,
  EMPTY,
  Flag,
  NONEMPTY,
  QUOTES,
  UNKNOWN,
  type Value,
  type Values,
  asScalar,
  concatenate,
  constantOf,
  distinct,
  fieldsOf,
  isEmpty,
  isKnown,
  joinArguments,
  valueOf,
  withFacts,
  withFlags,
  withText,
} from '../state/values.js';

/** The variables through which users choose programs. */
const PREFERENCE =
  /^(?:\w*(?:EDITOR|PAGER|BROWSER|VIEWER|ASKPASS)|VISUAL|FCEDIT|TERMINAL|TERMCMD|MAILER|SHELL)$/;

const isOpen = (values: Values): boolean => values.some(({ flags }) => flags & Flag.open);
const flagged = (values: Values, flag: number): Values =>
  values.map((value) => withFlags(value, value.flags | flag));

/** The variable that a word consists of, if it is just `$name` or `"${name}"`. */
export function soleVariable(word: Word): string | undefined {
  const part = word.parts[0];
  if (word.parts.length !== 1 || typeof part !== 'object' || part.kind !== 'parameter') return undefined;
  const plain =
    part.operator === undefined || (part.operator.endsWith('-') && part.operands[0]?.literal === '');
  return plain && part.index === undefined && /^[A-Za-z_]/.test(part.name) ? part.name : undefined;
}

function positional(args: Arguments, position: number): Values {
  const values = args[position - 1];
  if (values?.some(({ text }) => text.includes(BREAK))) {
    return values.map((value) => withText(value, UNKNOWN));
  }
  if (values) {
    return isOpen(values) ? values.map((value) => withFlags(value, value.flags & ~Flag.open)) : values;
  }
  return args.some(isOpen) ? ANYTHING : [valueOf('', Flag.exact)];
}

function elements(values: Values, index: string): Values {
  if (index === '0' && !values.some(({ text }) => text.includes(BREAK))) return values;
  const pick = (value: Value): Value[] => {
    const all = fieldsOf(value);
    if (!/^\d+$/.test(index)) {
      return all.length > 0 ? all.map((field) => withFlags(field, field.flags & ~Flag.exact)) : [value];
    }
    return [all[Number(index)] ?? withText(value, isKnown(value.text) ? '' : UNKNOWN)];
  };
  return distinct(values.flatMap(pick));
}

/** Expands the words of one command. `${x:=y}` changes the state on the way. */
export class Expansion {
  constructor(
    private readonly shell: Shell,
    public state: State,
  ) {}

  /** The word as one field, as in an assignment or after `case`. */
  scalar(word: Word): Values {
    return this.word(word, false);
  }

  /** The words as the arguments that a command gets. */
  arguments(words: readonly Word[]): Arguments {
    const args: Values[] = [];
    for (const word of words) {
      const spliced = this.splicedArguments(word);
      const values = spliced ? undefined : this.word(word, true);
      if (!values) for (const argument of spliced!) args.push(argument);
      else if (values.length === 1) for (const field of fieldsOf(values[0]!)) args.push([field]);
      else args.push(values.map((value) => (value.text.includes(BREAK) ? value : asScalar(value))));
    }
    return args;
  }

  /** Runs the substitutions in words whose values nobody needs. */
  runOnly(words: readonly Word[]): void {
    for (const word of words) if (word.active) this.word(word, false);
  }

  /** `"$@"` and `"${@:2}"` hand on each argument as it is. */
  private splicedArguments({ parts }: Word): Arguments | undefined {
    const part = parts[0];
    if (parts.length !== 1 || typeof part !== 'object' || part.kind !== 'parameter') return undefined;
    if (part.name !== '@' || !part.quoted) return undefined;
    return part.operator === undefined || part.operator === 'from' ? this.argumentsFrom(part) : undefined;
  }

  private argumentsFrom({ operator, operands }: Parameter): Arguments {
    return operator === 'from' ? shifted(this.state.args, Number(operands[0]!.literal) - 1) : this.state.args;
  }

  private word(word: Word, split: boolean): Values {
    if (word.literal !== undefined) return [valueOf(word.literal || (split ? QUOTES : ''), Flag.literal)];
    let values = this.part(word.parts[0]!, split);
    for (let i = 1; i < word.parts.length; i++) {
      values = concatenate(values, this.part(word.parts[i]!, split));
    }
    return values;
  }

  private part(part: Part, split: boolean): Values {
    if (typeof part === 'string') return [valueOf(part, Flag.literal)];
    if (part.kind === 'opaque') {
      for (const body of part.bodies) this.shell.capture(body, this.state);
      return ANYTHING;
    }
    const values =
      part.kind === 'parameter' ? this.parameter(part) : this.shell.capture(part.body, this.state).output;
    if (!split) return values.some(({ text }) => text.includes(BREAK)) ? values.map(asScalar) : values;
    const list = part.kind === 'parameter' && (part.name === '@' || part.index === '@');
    return values.map((value) => {
      if (part.quoted && !list) return value.text === '' ? withText(value, QUOTES) : asScalar(value);
      const text = part.quoted ? value.text : value.text.replace(/\s+/g, BREAK);
      return {
        text,
        flags: isKnown(text) ? value.flags : value.flags | Flag.open,
        facts: value.facts,
        origin: value.origin,
      };
    });
  }

  private variable(part: Parameter): Values {
    const { name, index } = part;
    const { state, shell } = this;
    if (name === '@' || name === '*') return joinArguments(this.argumentsFrom(part), BREAK);
    if (name === '#') {
      return state.args.some(isOpen) ? ANYTHING : [valueOf(`${state.args.length}`, Flag.exact)];
    }
    if (name === '0') return shell.programName;
    if (name === 'BASH_SOURCE') return [valueOf(shell.frame.file)];
    if (name[0]! <= '9' && name[0]! >= '1') return positional(state.args, Number(name));
    const stored = lookUp(state, name);
    // No value at all is left where a test has ruled out every known one.
    const values =
      stored.length === 0
        ? ANYTHING
        : index === '@' || index === '*'
          ? stored
          : elements(stored, index ?? '0');
    const isChoice =
      values.length > 1 && values.some(({ flags }) => flags & Flag.inherited) && PREFERENCE.test(name);
    return isChoice ? flagged(values, Flag.preference) : values;
  }

  private parameter(part: Parameter): Values {
    const values = this.variable(part);
    const { operator, name } = part;
    if (operator === undefined || (operator === 'from' && (name === '@' || name === '*'))) return values;
    if (operator === 'from') return ANYTHING;
    if (operator === 'length') {
      return values.map((value) =>
        withText(value, value.text === '' ? '0' : isEmpty(value.text) === false ? NONEMPTY : UNKNOWN),
      );
    }
    const operand = this.scalar(part.operands[0]!);
    if (operator.endsWith('?')) return values;
    if (operator.startsWith('#') || operator.startsWith('%')) {
      const pattern = constantOf(operand) ?? UNKNOWN;
      const remove = (value: Value): Value => {
        const text =
          value.flags & Flag.lookedUp && value.text && !pattern.startsWith('*/')
            ? undefined
            : removePattern(value.text, operator, pattern);
        return text === undefined
          ? withFlags(withText(value, UNKNOWN), value.flags & Flag.inherited)
          : withText(value, text);
      };
      return distinct(values.map(remove));
    }
    const result = distinct(values.flatMap((value) => this.withDefault(value, part, operand)));
    if (operator.endsWith('=')) this.state = assign(this.state, name, result);
    return result;
  }

  /** `${x:-y}`, `${x:=y}` and `${x:+y}`. Without the colon they are taken alike, as an empty x is rarely meant. */
  private withDefault(value: Value, { name, operator }: Parameter, operand: Values): Values {
    const empty = isEmpty(value.text);
    const instead = operand.map((other) => withFacts(other, value.facts));
    if (operator!.endsWith('+')) {
      return empty === undefined ? [...instead, ...EMPTY] : empty ? [value] : instead;
    }
    if (empty === false || constantOf(operand) === '') return [value];
    const defaults = PREFERENCE.test(name) ? flagged(instead, Flag.preference) : instead;
    if (empty) {
      return value.flags & Flag.exact
        ? defaults.map((other) => withFlags(other, other.flags | (other.flags & Flag.literal && Flag.exact)))
        : defaults;
    }
    return [...defaults, withFlags(withText(value, NONEMPTY), Flag.inherited)];
  }
}

/** The arguments after `shift count`. One that stands for any number of them is never used up. */
export function shifted(args: Arguments, count: number): Arguments {
  const open = args.slice(0, count).some(isOpen);
  if (open && args.length <= count) {
    return [[{ ...valueOf(UNKNOWN, Flag.open), origin: args.at(-1)![0]?.origin }]];
  }
  return count > 0 ? args.slice(count) : args;
}
