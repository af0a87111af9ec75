/** What each branch of a script says of the commands in it. */
import { circumstanceOfTest, isHelpFunction, isHelpWord } from '../../flow/signs.js';
import { flatMap, getOrCreate, groupBy } from '../../../model/collections.js';
import type { Circumstance, Way } from '../../../model/facts.js';
import { BUILTINS } from '../execution/builtins.js';
import type { Activation } from '../execution/uses.js';
import { FLAG, LOCATORS, MESSENGERS, QUESTION, STANDARD_UTILITIES } from '../knowledge/programs.js';
import { programKey } from '../state/facts.js';
import type { Scope } from '../state/scope.js';
import { type Condition, type Node, type Word, asSimple, headOf, textOfCondition } from '../syntax/tree.js';

/** One test on the way into a branch, and how it came out. */
type Atom = { holds: boolean } & ({ condition: Condition } | { command: Node });

/** A branch that is entered when a variable has one of these values. */
interface Label {
  /** Its siblings have the same. */
  choice: unknown;
  variable: string;
  words: readonly string[];
}

const SUBCOMMAND = /^1$|cmd|command|action|^(?:op|operation|mode|task|verb)$/i;
const YES = /^(?:y|yes|\[yY\].*|\[Yy\].*)$/i;
/** A service is started and stopped, whatever else it can do. */
const SURE_ACTION = /^(?:start|stop|configure)$/;

function atomsOfCondition(condition: Condition, holds: boolean): Atom[] {
  if (condition.kind === 'not') return atomsOfCondition(condition.operand, !holds);
  return 'operands' in condition
    ? flatMap(condition.operands, (one) => atomsOfCondition(one, holds))
    : [{ condition, holds }];
}

function atomsOf(node: Node, holds: boolean): Atom[] {
  if (node.kind === 'not') return atomsOf(node.body, !holds);
  if (node.kind === 'redirected' || node.kind === 'subshell') return atomsOf(node.body, holds);
  if (node.kind === 'and-or') return flatMap(node.items, (item) => atomsOf(item, holds));
  if (node.kind === 'list') return flatMap(node.items.slice(-1), (item) => atomsOf(item, holds));
  const condition = node.kind === 'test' || node.kind === 'simple' ? node.condition : undefined;
  return condition ? atomsOfCondition(condition, holds) : [{ command: node, holds }];
}

/** The tests that come out one way for the branch to be entered. An `elif` or `else` follows the failure of the others. */
function testsOf({ node, index }: Scope): Atom[] {
  if (node?.kind === 'and-or') {
    const { items, operators } = node;
    // In `a && b || c`, c is the `else` of a.
    const isElse = index > 1 && operators[index - 1] === '||' && operators[index - 2] === '&&';
    let first = index - 1;
    while (first > 0 && (isElse || operators[first - 1] === operators[index - 1])) first--;
    return flatMap(items.slice(first, isElse ? index - 1 : index), (item) =>
      atomsOf(item, operators[index - 1] === '&&'),
    );
  }
  if (node?.kind !== 'if') return [];
  const before = node.branches[index - 1];
  const own = node.branches[index];
  return (before ? atomsOf(before.condition, false) : []).concat(own ? atomsOf(own.condition, true) : []);
}

function variableIn({ parts }: Word): string | undefined {
  return parts.find((part) => typeof part === 'object' && part.kind === 'parameter')?.name;
}

function labelOf(scope: Scope): Label | undefined {
  const { node, index } = scope;
  if (node?.kind === 'case') {
    const words = node.items[index]!.patterns.map(({ literal, text }) => literal ?? text);
    return words.includes('*')
      ? undefined
      : { choice: node, variable: variableIn(node.subject) ?? '', words };
  }
  const compared = flatMap(testsOf(scope), (atom) => {
    if (!('condition' in atom) || atom.condition.kind !== 'binary') return [];
    const { operator, left, right } = atom.condition;
    const [variable, word] = [variableIn(left), right.literal];
    const isEqual = atom.holds ? /^==?$/.test(operator) : operator === '!=';
    // `[ "x$a" = xb ]`
    const prefix = typeof left.parts[0] === 'string' ? left.parts[0].length : 0;
    return isEqual && variable !== undefined && word !== undefined
      ? { variable, word: word.slice(prefix) }
      : [];
  });
  const variable = compared[0]?.variable;
  const words = compared.filter((one) => one.variable === variable).map(({ word }) => word);
  return variable === undefined ? undefined : { choice: variable, variable, words };
}

function bodyOf({ node, index }: Scope): Node | undefined {
  if (node?.kind === 'if') return node.branches[index]?.body ?? node.otherwise;
  return node?.kind === 'case' ? node.items[index]!.body : node?.items[index];
}

/** Whether it does no more than print something. */
function isIdle(node: Node | undefined): boolean {
  if (node?.kind === 'list') return node.items.every(isIdle);
  const command = asSimple(node);
  const name = command?.words[0]?.literal;
  return (
    name !== undefined && !command!.isActive && (/^(?:echo|printf|exit)$/.test(name) || isHelpFunction(name))
  );
}

/** Whether the branch follows a yes to the question of dialog, whiptail, kdialog or zenity. */
function asksUser(atom: Atom): boolean {
  const words = 'command' in atom && atom.holds ? asSimple(atom.command)?.words : undefined;
  return words?.some(({ text }) => /^--(?:\w*yesno|question)$/.test(text)) ?? false;
}

/** `-h` alone may as well name a host. */
function asksForHelp(words: readonly string[]): boolean {
  const long = words.filter((word) => !/^(?:-.|[h?]?|-?\\\?)$/.test(word));
  return long.length > 0 && long.every(isHelpWord);
}

export class Branches {
  private readonly ways = new Map<Scope, Way>();
  private readonly choices = new Map<Activation, Map<unknown, Set<string>>>();
  private readonly groups = new Map<unknown, number>();

  /** `isFunction` says whether a name is one of the script's functions. */
  constructor(
    private readonly entry: string,
    private readonly isFunction: (name: string) => boolean,
    private readonly answers: ReadonlySet<string>,
  ) {}

  /** What the branch itself adds to the way. */
  wayOf(scope: Scope, activation: Activation): Way {
    return (
      scope.known ??
      getOrCreate(this.ways, scope, () => {
        if (scope.taken === 'always' && !scope.endsInError) return {};
        const label = labelOf(scope);
        const circumstances = this.circumstancesOf(scope, label, activation);
        return circumstances.length > 0
          ? { circumstances }
          : ((label && this.choiceOf(scope, label, activation)) ?? {});
      })
    );
  }

  private circumstancesOf(scope: Scope, label: Label | undefined, { scopes }: Activation): Circumstance[] {
    const { node, taken, endsInError } = scope;
    const tests = testsOf(scope);
    const said =
      node?.kind === 'case'
        ? [circumstanceOfTest(node.subject.text, false)]
        : tests.map((atom) =>
            circumstanceOfTest(
              'condition' in atom ? textOfCondition(atom.condition) : headOf(atom.command),
              atom.holds,
            ),
          );
    const isSecondTry =
      tests.length > 0 &&
      tests.every((atom) => !atom.holds && 'command' in atom && this.isWork(atom.command));
    const isYes = !!label && this.answers.has(label.variable) && label.words.some((word) => YES.test(word));
    // What a function of the script says of its arguments, as in `if is_enabled squash`, is not known.
    const isAsked =
      node?.kind === 'if' &&
      taken === 'maybe' &&
      tests.some((atom) => atom.holds && 'command' in atom && this.asksFunction(atom.command)) &&
      !scopes.some((other) => other.node === node && other.endsInError);
    return [
      ...said,
      endsInError && 'error-path',
      label !== undefined && asksForHelp(label.words) && 'help',
      taken === 'setting' && node?.kind === 'case' && node.items.length > 2 && 'setting',
      isSecondTry && 'fallback',
      (isYes || isAsked || tests.some(asksUser)) && 'condition',
    ].filter((name): name is Circumstance => typeof name === 'string');
  }

  private asksFunction(node: Node): boolean {
    const [name, ...args] = asSimple(node)?.words ?? [];
    return (
      args.length > 0 &&
      args.every(({ literal }) => literal) &&
      (this.isFunction(name!.literal ?? '') || /^\w+_\w+$/.test(name!.text))
    );
  }

  /** Whether it runs a program for its work, and not to learn something from its status. */
  private isWork(node: Node): boolean {
    const { words = [], discards } = asSimple(node) ?? {};
    const name = programKey(words[0]?.literal ?? '');
    // A name with an underscore is mostly a function of a library that was not read.
    const isProgram =
      /^[^_]+$/.test(name) && !BUILTINS.has(name) && !this.isFunction(name) && !LOCATORS.has(name);
    const isQuestion = discards === 'all' || words.some(({ text }) => QUESTION.test(text));
    return isProgram && !isQuestion && !STANDARD_UTILITIES.has(name) && !MESSENGERS.has(name);
  }

  private choiceOf(
    scope: Scope,
    { choice, variable, words }: Label,
    activation: Activation,
  ): Way | undefined {
    const of = getOrCreate(this.choices, activation, workingBranches).get(choice)?.size ?? 0;
    if (of < 2 || scope.taken !== 'maybe' || words.some((word) => SURE_ACTION.test(word))) return undefined;
    const key = typeof choice === 'string' ? `${activation.name} ${choice}` : choice;
    const group = `${this.entry} ${getOrCreate(this.groups, key, () => this.groups.size)}`;
    return {
      circumstances: [SUBCOMMAND.test(variable) ? 'one-subcommand' : 'one-case'],
      branches: [{ group, name: words[0]!, of }],
    };
  }
}

/** For each choice, the branches that an ordinary run may take, and that do any work. */
function workingBranches({ scopes }: Activation): Map<unknown, Set<string>> {
  const labels = flatMap(scopes, (scope) => {
    const label =
      scope.taken === 'maybe' && !scope.endsInError && !isIdle(bodyOf(scope)) ? labelOf(scope) : undefined;
    return label && !label.words.some((word) => FLAG.test(word)) && !label.words.every(isHelpWord)
      ? label
      : [];
  });
  return new Map(
    Array.from(
      groupBy(labels, ({ choice }) => choice),
      ([choice, all]) => [choice, new Set(all.map(({ words }) => words[0]!))],
    ),
  );
}
