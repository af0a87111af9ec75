/** The strings and lists that Python's variables hold, as far as they are written out. */
import { HOLE } from '../../model/text.js';
import type { Flow } from '../flow/flow.js';
import type { FlowState } from '../flow/walk.js';
import type { Places } from './tree.js';
import { type Statement, itemsAt, withoutNested } from './statements.js';

/** A string, or a list of strings. What is computed is a hole. */
export type Value = string | readonly string[];

/** What is known only where the function is called, or in another file: a parameter, or an imported name. */
export const LATER = /\uf8f4([^\uf8f5]*)\uf8f5/g;
export const later = (name: string): string => `\uf8f4${name}\uf8f5`;

const ASSIGNMENT = /^((?:self\.)?\w+)\s*(?::[^=]+)?(\+?=)(?!=)\s*(.+)$/s;
const MUTATION = /^((?:self\.)?\w+)\.(append|extend|insert)\((.*)\)$/s;
const REBINDING = /^(?:for\s+([\w\s,()]+?)\s+in\b|([\w\s,()]+,[\w\s,()]*)=(?!=))|\bas\s+(\w+)\s*:$/;
const DEFINITION = /^(?:async\s+)?def\s+\w+\s*\(/;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', '\n': '', '\\': '\\', '"': '"', "'": "'" };
const LONGEST_EXPRESSION = 2000;
const LONGEST_LIST = 64;

export const wordsOf = (value: Value): readonly string[] => (typeof value === 'string' ? [value] : value);

/** A value is worked out only when it is asked for, as few are. */
interface Binding {
  statement: Statement;
  flow: Flow;
  expression: string;
  /** The bindings that were made before it are those with a lower number. */
  serial: number;
  /** It changes the earlier value. */
  change?: 'append' | 'extend' | 'insert';
  earlier: Binding | undefined;
}

export class Values {
  /** The names that the module gives one value, outside any function. */
  private readonly constants = new Map<string, Binding | undefined>();
  private readonly locals = new Map<string, Binding>();
  private parameters: string[] = [];
  private serial = 0;
  /** Set when a value came from more than a plain variable, and when it is one of several. */
  isInferred = false;
  isChosen = false;

  constructor(
    statements: readonly Statement[],
    placeOf: Places,
    private readonly isImported: (name: string) => boolean,
  ) {
    for (const [at, statement] of statements.entries()) {
      const { flow, isDead } = placeOf(at);
      if (statement.code.startsWith('global ')) {
        statement.code.split(/[\s,]+/).forEach((name) => this.constants.set(name, undefined));
      }
      const [, name, operator, expression] =
        (flow.within === undefined && !isDead && ASSIGNMENT.exec(statement.code)) || [];
      if (operator !== '=') continue;
      this.constants.set(
        name!,
        this.constants.has(name!)
          ? undefined
          : { statement, flow, expression: expression!, serial: -1, earlier: undefined },
      );
    }
  }

  /** The constants whose value may name a program. */
  programs(): Map<string, Value> {
    const found = new Map<string, Value>();
    for (const [name, binding] of this.constants) {
      const value =
        binding && /^\[?\s*"/.test(binding.expression) && binding.expression.length < 100
          ? this.valueOf(binding, 0)
          : '';
      if (/^[\w/][\w./+-]{1,60}$/.test(wordsOf(value)[0] ?? '')) found.set(name, value);
    }
    return found;
  }

  /** Takes note of what a statement does to the variables. It is called after the statement's calls are read. */
  see(statement: Statement, { flow, guards }: FlowState): void {
    const { code } = statement;
    const head = DEFINITION.exec(code)?.[0];
    if (head) return this.enter(itemsAt(code, head.length));
    const bind = (name: string, expression: string, change?: Binding['change']): void =>
      void this.locals.set(name, {
        statement,
        flow,
        expression,
        change,
        serial: this.serial++,
        earlier: this.locals.get(name),
      });
    const assigned = ASSIGNMENT.exec(code);
    // What is put around a value under a condition, as in `if not root: command = ["sudo"] + command`, may be left out.
    if (
      assigned &&
      guards.length > 0 &&
      assigned[3]!
        .split('+')
        .slice(1)
        .some((part) => part.trim() === assigned[1])
    ) {
      return;
    }
    if (assigned) return bind(assigned[1]!, assigned[3]!, assigned[2] === '=' ? undefined : 'extend');
    const changed = MUTATION.exec(code);
    if (changed) return bind(changed[1]!, changed[3]!, changed[2] as Binding['change']);
    for (const name of REBINDING.exec(code)?.slice(1).join().match(/\w+/g) ?? []) bind(name, '');
  }

  of(statement: Statement, expression: string, serial = this.serial, depth = 0): Value {
    let isFirst = true;
    // Only the first part names the program, so the others say nothing of how certain that is.
    const inner = (text: string): Value => {
      const flags = [this.isInferred, this.isChosen] as const;
      const value = this.of(statement, text, serial, depth + 1);
      if (!isFirst) [this.isInferred, this.isChosen] = flags;
      isFirst = false;
      return value;
    };
    const text = expression.trim();
    if (depth > 16 || text.length > LONGEST_EXPRESSION) return HOLE;
    if (/^[A-Za-z_][\w.]*$/.test(text)) return this.named(text, serial, depth);
    const flat = withoutNested(text);
    if (/\b(?:if|for|or|and|lambda)\b/.test(flat)) return HOLE;
    if (flat.includes('+')) {
      const parts = splitAt(text, flat, '+').map(inner);
      return parts.every((part) => typeof part === 'string')
        ? parts.join('')
        : parts.flatMap(wordsOf).slice(0, LONGEST_LIST);
    }
    if (/^(?:\[_*\]|\(_*\))$/.test(flat)) {
      const items = itemsAt(text, 1);
      if (text[0] === '(' && items.length === 1 && !/,\s*\)$/.test(text)) return inner(items[0]!);
      return /\bfor\b/.test(text)
        ? HOLE
        : items.slice(0, LONGEST_LIST).flatMap((item) => wordsOf(inner(item.replace(/^\*/, ''))));
    }
    const split = /^shlex\.split\(_*\)$/.test(flat)
      ? text.slice(12, -1)
      : /\.split\(\)$/.test(text)
        ? text.slice(0, -8)
        : undefined;
    if (split) return wordsOf(inner(split)).flatMap((words) => words.trim().split(/\s+/));
    if (/^(?:list|tuple|str)\(_*\)$/.test(flat)) return inner(text.slice(text.indexOf('(')));
    const template = /^([A-Za-z_]\w*)\.format\(_*\)$/.exec(flat)?.[1];
    if (template) return `${inner(template)}`.replace(/\{[^{}]*\}/g, HOLE);
    return this.string(statement, text, (field) =>
      /^[\w."]+$/.test(field) ? wordsOf(inner(field)).join(' ') : HOLE,
    );
  }

  /** A function begins, or the one that was read has ended. */
  enter(parameters: readonly string[] = []): void {
    this.locals.clear();
    this.parameters = parameters
      .map((one) => /^\**\w*/.exec(one)![0])
      .filter((name, i) => i > 0 || !/^(?:self|cls)$/.test(name));
  }

  private named(name: string, serial: number, depth: number): Value {
    if (/^(?:sys\.executable|__name__|__package__)$/.test(name)) return later(name);
    let binding = this.locals.get(name);
    while (binding && binding.serial >= serial) binding = binding.earlier;
    if (binding) return this.valueOf(binding, depth + 1, name);
    const position = serial < 0 ? -1 : this.parameters.findIndex((one) => one.replace('*', '') === name);
    if (position >= 0) return later(`${position} ${this.parameters[position]}`);
    const constant = this.constants.get(name);
    this.isInferred ||= constant !== undefined;
    return constant ? this.valueOf(constant, depth + 1) : this.isImported(name) ? later(name) : HOLE;
  }

  private valueOf(
    { statement, flow, expression, serial, change, earlier }: Binding,
    depth: number,
    name = '',
  ): Value {
    const own = (text = expression): Value => this.of(statement, text, serial, depth);
    if (!change) {
      this.isChosen ||= earlier !== undefined && earlier.flow !== flow;
      this.isInferred ||= !/^[[(]?\s*"/.test(expression);
      return own();
    }
    const before = this.named(name, serial, depth);
    // What is added under a condition may as well be left out.
    let base = earlier;
    while (base?.change) base = base.earlier;
    if (base && base.flow !== flow) {
      return before.length === 0 || typeof before === 'string' ? before : [...before, HOLE];
    }
    this.isInferred ||= before.length === 0 || change === 'insert';
    if (change === 'insert') {
      return expression.startsWith('0')
        ? [...wordsOf(own(expression.replace(/^0\s*,/, ''))), ...wordsOf(before)]
        : before;
    }
    const added = own();
    return typeof before === 'string' && typeof added === 'string' && change === 'extend'
      ? before + added
      : [...wordsOf(before), ...wordsOf(added)];
  }

  /** An expression that begins with a string. `filled` gives the text of what is put into it. */
  private string({ strings }: Statement, expression: string, filled: (field: string) => string): string {
    const [, numbers, rest = ''] = /^((?:"\d+"\s*)+)(.*)$/s.exec(expression) ?? [];
    if (numbers === undefined || rest.startsWith('.join')) return HOLE;
    const given = /^(?:%\s*\(|\.format\()/.test(rest)
      ? itemsAt(rest, rest.indexOf('(') + 1)
      : [rest.slice(1).trim()];
    const parts = numbers.match(/\d+/g)!.map((number) => {
      const { prefix, body } = strings[Number(number)]!;
      const plain = /r/i.test(prefix)
        ? body
        : body.replace(/\\([^])/g, (all, char: string) => ESCAPES[char] ?? all);
      if (!/f/i.test(prefix) && !rest.startsWith('.format')) return plain;
      return plain.replace(/\{\{|\}\}|\{([^{}]*)\}/g, (all, field?: string) =>
        field === undefined
          ? all[0]!
          : /f/i.test(prefix)
            ? filled(field.replaceAll('"', '?'))
            : filled((field === '' ? given.shift() : undefined) ?? ''),
      );
    });
    const text = parts.join('');
    if (rest.startsWith('%')) {
      return text.replace(/%(\(\w+\))?[-\d.]*[a-z%]/g, (all, key?: string) =>
        all === '%%' ? '%' : filled(key ? '' : (given.shift() ?? '')),
      );
    }
    return rest === '' || rest.startsWith('.format(') ? text : text + HOLE;
  }
}

function splitAt(text: string, flat: string, operator: string): string[] {
  let start = 0;
  return flat.split(operator).map(({ length }) => text.slice(start, (start += length + 1) - 1));
}
