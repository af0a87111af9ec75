/** The one walker of control flow beside the shell's. A language gives it a tree, and says how each node steers a run. */
import { type Circumstance, type Way, along } from '../../model/facts.js';
import { type Choice, Flow } from './flow.js';
import {
  ENDS,
  FAILS,
  RETURNS,
  SETS_HANDLER,
  TESTS_FOR_FAILURE,
  circumstanceOfCondition,
  decidePlatform,
  withoutBrackets,
} from './signs.js';

/** How a node steers a run. `a && b` is an `if` too. Each list holds statements or expressions. */
export type Shape<N> =
  | { is: 'if'; test: N; then: readonly N[]; otherwise: readonly N[] }
  | { is: 'switch'; subject: N | undefined; cases: { tests: readonly N[]; body: readonly N[] }[] }
  | {
      is: 'try';
      body: readonly N[];
      handlers: { catches: string; body: readonly N[] }[];
      after: readonly N[];
    }
  | { is: 'function' | 'class'; name: string; body: readonly N[] }
  /** The nodes are reached plainly. The body of a `deferred` runs only under its circumstance, by default `in-function`. */
  | { is: 'loop' | 'deferred'; nodes: readonly N[]; body: readonly N[]; circumstance?: Circumstance };

type If<N> = Extract<Shape<N>, { is: 'if' }>;

/** A test's value on Linux, the circumstance under which it holds, or those under which it holds and fails. */
export type Verdict =
  boolean | Circumstance | [holds: Circumstance | undefined, fails: Circumstance | undefined];

export interface Grammar<N> {
  children(node: N): readonly N[];
  shape(node: N): Shape<N> | undefined;
  /** Its source, or the beginning of that. */
  text(node: N): string;
  /** What the language knows of a test. Null says that the system does not decide it, whatever its words. */
  decide?(test: string): Verdict | undefined | null;
}

/** A `try` with its handlers. */
export interface Attempt {
  /** What those handlers catch after which the program goes on. */
  readonly catches: readonly string[];
  readonly outer: Attempt | undefined;
}

export interface FlowState {
  readonly flow: Flow;
  /** The latest tests that must have come out so. */
  readonly guards: readonly { text: string; holds: boolean }[];
  /** The innermost `try` around it within its function, and the one in whose handler it stands. */
  readonly attempt?: Attempt;
  readonly after?: Attempt;
  readonly inClass?: string;
  readonly isInLoop?: boolean;
  /** It never runs on Linux. */
  readonly isDead?: boolean;
  /** Its result is tested, and on one side the program gives up. */
  readonly isVital?: boolean;
}

export const START: FlowState = { flow: Flow.start(), guards: [] };
export const LONGEST_TEXT = 300;
const MAX_GUARDS = 16;
const LAST_STATEMENTS = 8;
const CONSTANTS = new Map(Object.entries({ false: false, 0: false, nil: false, true: true, 1: true }));
const ASSIGNED = /^(?:(?:my|our|const|let|var)\s+)?([$@]?\w+)\s*=(?!=)/;

export function under(place: FlowState, circumstance: Circumstance | undefined, choice?: Choice): FlowState {
  return { ...place, flow: place.flow.under(circumstance, choice) };
}

class Walker<N> {
  private readonly waiting: [node: N, place: FlowState, parent: N][] = [];
  /** The `if` of each `else if`. */
  private readonly choices = new Map<N, Choice>();
  private groups = 0;
  private node!: N;

  constructor(
    private readonly grammar: Grammar<N>,
    private readonly path: string,
  ) {}

  /** It keeps a stack of its own, as generated code nests deeper than Node's goes. */
  walk(root: N, visit: (node: N, place: FlowState) => void): void {
    const stack: typeof this.waiting = [[root, START, root]];
    for (let next; (next = stack.pop());) {
      visit((this.node = next[0]), next[1]);
      this.open(...next);
      while (this.waiting.length > 0) stack.push(this.waiting.pop()!);
    }
  }

  private add(nodes: readonly N[], start: FlowState): void {
    let [place, before] = [start, undefined as N | undefined];
    for (const node of nodes) {
      const shape = nodes.length > 1 ? this.grammar.shape(node) : undefined;
      if (shape?.is === 'if' && before && this.testsResultOf(before, shape)) {
        this.waiting.at(-1)![1] = { ...this.waiting.at(-1)![1], isVital: true };
      }
      this.waiting.push([(before = node), place, this.node]);
      // What follows `return unless ready` stands under that test.
      if (shape?.is === 'if' && (shape.then.length === 0) !== (shape.otherwise.length === 0)) {
        const holds = shape.then.length === 0;
        if (this.has(holds ? shape.otherwise : shape.then, RETURNS)) {
          place = this.tested(place, this.grammar.text(shape.test), holds);
        }
      }
    }
  }

  /** Whether the program gives up over the status of the statement before, or over the variable that this sets. */
  private testsResultOf(before: N, shape: If<N>): boolean {
    if (!this.insistsOn(shape)) return false;
    const words: string[] = this.grammar.text(shape.test).match(/\$[@?]|[$@]?\w+|&&/g) ?? [];
    const variable = ASSIGNED.exec(this.grammar.text(before))?.[1];
    return (
      !words.some((word) => word === '&&' || word === 'and') &&
      words.some((word) => word === variable || /^\$[@?]/.test(word))
    );
  }

  private has(body: readonly N[], pattern: RegExp): boolean {
    return body
      .slice(-LAST_STATEMENTS)
      .some((node) => pattern.test(this.grammar.text(node)) && this.grammar.shape(node)?.is !== 'if');
  }

  private givesUp(body: readonly N[]): boolean {
    return this.has(body, FAILS) || this.has(body, ENDS);
  }

  /** Whether the program gives up if what is tested is not there. An exit without an error may also follow its success. */
  private insistsOn({ test, then, otherwise }: If<N>): boolean {
    if (this.givesUp(otherwise)) return true;
    if (this.grammar.shape(test)?.is === 'try') return false;
    return this.has(then, FAILS) || (this.has(then, ENDS) && TESTS_FOR_FAILURE.test(this.grammar.text(test)));
  }

  private verdictOf(text: string): Verdict | undefined {
    const own = this.grammar.decide?.(text);
    return own === null ? undefined : (own ?? decidePlatform(text));
  }

  private tested(place: FlowState, text: string, holds: boolean, choice?: Choice): FlowState {
    const constant = CONSTANTS.get(withoutBrackets(text).toLowerCase());
    const known = constant ?? this.verdictOf(text);
    if (typeof known === 'boolean') {
      const never = constant === undefined ? 'other-system' : 'uncalled';
      return known === holds ? place : { ...under(place, never), isDead: true };
    }
    const circumstance =
      known === undefined ? circumstanceOfCondition(text, holds) : [known].flat()[holds ? 0 : 1];
    return {
      ...under(place, circumstance, choice),
      guards: [...place.guards.slice(-MAX_GUARDS), { text, holds }],
    };
  }

  private branch(body: readonly N[], place: FlowState): void {
    this.add(body, this.has(body, FAILS) ? under(place, 'error-path') : place);
  }

  private open(node: N, place: FlowState, parent: N): void {
    const { grammar } = this;
    const shape = grammar.shape(node);
    switch (shape?.is) {
      case undefined:
        return this.add(grammar.children(node), place);
      case 'function':
        return this.add(shape.body, {
          flow: Flow.start(shape.name),
          guards: [],
          inClass: place.inClass,
          isDead: place.isDead,
        });
      case 'class':
        return this.add(shape.body, { ...place, inClass: shape.name });
      case 'loop':
        this.add(shape.nodes, place);
        return this.add(shape.body, { ...place, isInLoop: true });
      case 'deferred': {
        const head = grammar
          .text(shape.nodes.length > 0 ? node : parent)
          .split(/=>|\b(?:function|sub|do|lambda)\b|\n/, 1)[0]!;
        const circumstance = SETS_HANDLER.test(head) ? 'signal' : (shape.circumstance ?? 'in-function');
        this.add(shape.nodes, place);
        return this.add(shape.body, { ...under(place, circumstance), isVital: false });
      }
      case 'try':
        return this.openTry(shape, place);
      case 'if':
        return this.openIf(node, shape, place);
      case 'switch': {
        const [subject, choice] = [shape.subject && grammar.text(shape.subject), this.newChoice()];
        this.add(shape.subject ? [shape.subject] : [], place);
        for (const { tests, body } of shape.cases) {
          const words = tests.map((test) => grammar.text(test)).join(', ');
          const test = subject ? `${subject} == ${words}` : words;
          this.add(tests, place);
          this.branch(
            body,
            tests.length === 0 ? under(place, 'condition') : this.tested(place, test, true, choice),
          );
        }
      }
    }
  }

  /** Nothing is caught by a `try` over whose result the program gives up, as in Perl's `eval { ... } or die`. */
  private openTry({ body, handlers, after }: Shape<N> & { is: 'try' }, place: FlowState): void {
    const survived = handlers.filter((handler) => !place.isVital && !this.givesUp(handler.body));
    const attempt = { catches: survived.map(({ catches }) => catches), outer: place.attempt };
    const isTrial = body.length === 1 && !this.grammar.shape(body[0]!) && handlers.length > 0;
    this.add(body, { ...place, attempt, isVital: isTrial && survived.length === 0 });
    for (const handler of handlers) {
      const circumstance = /\b(?:Keyboard)?Interrupt\b/.test(handler.catches) ? 'signal' : 'fallback';
      this.branch(handler.body, { ...under(place, circumstance), after: attempt });
    }
    this.add(after, place);
  }

  private openIf(node: N, shape: If<N>, place: FlowState): void {
    const { test, then, otherwise } = shape;
    const [text, earlier] = [this.grammar.text(test), this.choices.get(node)];
    const choice = earlier ?? this.newChoice();
    const isChained = otherwise.length === 1 && this.grammar.shape(otherwise[0]!)?.is === 'if';
    if (isChained) this.choices.set(otherwise[0]!, choice);
    // In an `else if`, what is tested is only the last resort.
    const isVital = !earlier && this.insistsOn(shape);
    const inner = place.isVital ? { ...place, isVital: false } : place;
    // Both sides of `a && b or die` are needed, and so are those of `die if !a || !b`.
    const isEach = !!place.isVital && (/^(?:!|not\b)/.test(text) ? then : otherwise).length === 0;
    this.add([test], { ...place, isVital: isVital || isEach });
    for (const holds of [true, false]) {
      const [body, other] = holds ? [then, otherwise] : [otherwise, then];
      if (body.length === 0) continue;
      const tested = this.tested(isEach ? place : inner, text, holds, choice);
      // The side that is left when the other fails is the usual way. After several tests, an `else` is the rare rest.
      if (!(earlier && holds) && this.has(other, FAILS) && !tested.isDead) this.branch(body, inner);
      else {
        this.branch(
          body,
          earlier && !holds && !isChained && tested !== inner ? under(tested, 'condition') : tested,
        );
      }
    }
  }

  private newChoice(): Choice {
    return { group: `${this.path}:${this.groups++}`, subcommands: 0 };
  }
}

export function walk<N>(
  root: N,
  grammar: Grammar<N>,
  path: string,
  visit: (node: N, place: FlowState) => void,
): void {
  new Walker(grammar, path).walk(root, visit);
}

/** The innermost `try` around the place that goes on after this error. */
export function catching({ attempt }: FlowState, error: RegExp): Attempt | undefined {
  let at = attempt;
  while (at && !at.catches.some((names) => error.test(names))) at = at.outer;
  return at;
}

/** The way to a use, which is `caught` if a handler for this error goes on. */
export function wayTo(place: FlowState, error: RegExp, isCommand = false): Way {
  const way = isCommand ? place.flow.way() : place.flow.wayOfCode();
  return catching(place, error) ? along(way, { circumstances: ['caught'] }) : way;
}
