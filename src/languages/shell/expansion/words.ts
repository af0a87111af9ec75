/** Works out the values of words. */
import { memoized } from '../../../model/collections.js';
import { PREFERENCE } from '../knowledge/variables.js';
import { type State, assign } from '../state/state.js';
import {
  ANYTHING,
  type Arguments,
  BREAK,
  EMPTY,
  FIELD_MARK,
  Flag,
  QUOTES,
  type Value,
  type Values,
  addFlags,
  anyFlags,
  asScalar,
  concatenate,
  constantOf,
  UNKNOWN,
  withFlags,
  fieldsOf,
  hasBreak,
  isKnown,
  joinArguments,
  valueOf,
  withText,
} from '../state/values.js';
import type { Node, Parameter, Part, Word } from '../syntax/tree.js';
import { applyOperator, argumentCount, elements, positional, shifted } from './parameters.js';

/** What expansion needs of the shell around it. */
export interface ExpansionContext {
  /** A variable's values, `$0` among them. */
  read(state: State, name: string): Values;
  /** Follows the commands of a substitution, and returns what they print. */
  substitute(body: Node, state: State): Values;
}

const BLANKS = /\s+/g;
const NAME_ON_PATH = /^\uf8f1\/[^/\uf8f0-\uf8f3]+$/;

const runsOf = memoized((chars: string) => new RegExp(`[${chars.replace(/[\\\]^-]/g, '\\$&')}]+`, 'g'));

function splitIntoFields(value: Value, separators: RegExp | undefined): Value {
  const text = separators && value.text !== UNKNOWN ? value.text.replace(separators, BREAK) : value.text;
  return {
    text,
    flags: isKnown(text) ? value.flags : value.flags | Flag.open,
    facts: value.facts,
    origin: value.origin,
  };
}

/** `$folder/name`, for each folder of PATH, is as good as what `command -v name` prints. */
function asLookedUp(value: Value): Value {
  return value.flags & Flag.onPath && NAME_ON_PATH.test(value.text)
    ? withFlags(withText(value, value.text.slice(2)), (value.flags & ~Flag.exact) | Flag.lookedUp)
    : value;
}

const asOneField = (value: Value): Value => (value.text === '' ? withText(value, QUOTES) : asScalar(value));
const asArgument = (value: Value): Value =>
  !FIELD_MARK.test(value.text) || value.text.includes(BREAK) ? value : asScalar(value);

/** Expands the words of one command. `${x:=y}` changes the state on the way. */
export class Expansion {
  constructor(
    private readonly context: ExpansionContext,
    public state: State,
  ) {}

  /** The word as one field, as in an assignment or after `case`. */
  scalar(word: Word): Values {
    return word.literal === undefined ? this.word(word, false) : [valueOf(word.literal, Flag.literal)];
  }

  /** The words as the arguments that a command gets. */
  arguments(words: readonly Word[]): Arguments {
    const args: Values[] = [];
    for (let i = 0; i < words.length; i++) {
      const word = words[i]!;
      if (word.literal !== undefined) args.push([valueOf(word.literal, Flag.literal)]);
      else if (!word.text.includes('@') || !this.splice(word, args)) {
        const values = this.word(word, true);
        if (values.length !== 1) args.push(values.map(asArgument));
        else {
          for (let fields = fieldsOf(values[0]!), at = 0; at < fields.length; at++) args.push([fields[at]!]);
        }
      }
    }
    return args;
  }

  /** Runs the substitutions in words whose values nobody needs. */
  runOnly(words: readonly Word[]): void {
    for (let i = 0; i < words.length; i++) {
      if (!words[i]!.active) continue;
      const { parts } = words[i]!;
      for (let at = 0; at < parts.length; at++) {
        const part = parts[at]!;
        if (typeof part !== 'string' && (part.kind !== 'parameter' || part.operator !== undefined)) {
          this.part(part, false);
        }
      }
    }
  }

  /** `"$@"` and `"${@:2}"` hand on each argument as it is. Returns whether the word is one of them. */
  private splice({ parts }: Word, args: Values[]): boolean {
    const part = parts[0];
    if (parts.length !== 1 || typeof part !== 'object' || part.kind !== 'parameter') return false;
    if (part.name !== '@' || !part.quoted || (part.operator ?? 'substring') !== 'substring') return false;
    for (const argument of this.argumentsFrom(part)) args.push(argument);
    return true;
  }

  private argumentsFrom({ operator, operands }: Parameter): Arguments {
    if (operator !== 'substring') return this.state.args;
    return shifted(this.state.args, Number(operands[0]!.literal) - 1).slice(
      0,
      Number(operands[1]?.literal ?? Infinity),
    );
  }

  private word({ parts }: Word, splits: boolean): Values {
    let values = this.part(parts[0]!, splits);
    for (let i = 1; i < parts.length; i++) values = concatenate(values, this.part(parts[i]!, splits));
    return parts.length > 1 && anyFlags(values) & Flag.onPath ? values.map(asLookedUp) : values;
  }

  private part(part: Part, splits: boolean): Values {
    if (typeof part === 'string') return [valueOf(part, Flag.literal)];
    if (part.kind === 'opaque') {
      for (let i = 0; i < part.bodies.length; i++) this.context.substitute(part.bodies[i]!, this.state);
      return ANYTHING;
    }
    const isParameter = part.kind === 'parameter';
    const values = !isParameter
      ? this.context.substitute(part.body, this.state)
      : part.operator === undefined
        ? this.variable(part)
        : this.parameter(part);
    // Most values are one word.
    if (
      values.length === 1 &&
      (part.quoted || !splits) &&
      values[0]!.text !== '' &&
      !FIELD_MARK.test(values[0]!.text) &&
      !(isParameter && splits && (part.name === '@' || part.index === '@'))
    ) {
      return values;
    }
    if (!splits) return hasBreak(values) ? values.map(asScalar) : values;
    const isList = isParameter && (part.name === '@' || part.index === '@');
    if (part.quoted && !isList) return values.map(asOneField);
    const separators = part.quoted ? undefined : this.separators();
    return values.map((value) => splitIntoFields(value, separators));
  }

  private separators(): RegExp | undefined {
    const chars = this.state.variables.knows('IFS')
      ? constantOf(this.context.read(this.state, 'IFS'))
      : undefined;
    // An empty IFS is most often one that was unset.
    return chars ? runsOf(chars) : BLANKS;
  }

  private variable(part: Parameter): Values {
    const { name, index } = part;
    const { state } = this;
    if (name < 'A') {
      if (name === '@' || name === '*') return joinArguments(this.argumentsFrom(part), BREAK);
      if (name === '#') return argumentCount(state.args);
      if (name === '?') return state.status ?? ANYTHING;
      if (name !== '0') return name >= '1' ? positional(state.args, Number(name)) : ANYTHING;
    }
    const stored = this.context.read(state, name);
    // No value at all is left where a test has ruled out every known one.
    if (stored.length === 0) return ANYTHING;
    if (index === undefined && stored.length === 1 && !hasBreak(stored)) return stored;
    const values = index === '@' || index === '*' ? stored : elements(stored, index ?? '0');
    const isChoice = values.length > 1 && anyFlags(values) & Flag.inherited && PREFERENCE.test(name);
    return isChoice ? addFlags(values, Flag.preference) : values;
  }

  private parameter(part: Parameter): Values {
    const values = this.variable(part);
    const { operator, name } = part;
    if (operator === 'substring' && (name === '@' || name === '*')) return values;
    const result = applyOperator(
      values,
      part,
      part.operands.length > 0 ? this.scalar(part.operands[0]!) : EMPTY,
    );
    if (operator!.endsWith('=')) this.state = assign(this.state, name, result);
    return result;
  }
}
