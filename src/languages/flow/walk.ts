/** The way to each node of a syntax tree, for the languages that a library parses. */
import { type Circumstance, type Way, along } from '../../model/facts.js';
import { type Choice, Flow } from './flow.js';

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
  | { is: 'function'; name: string; body: readonly N[] }
  /** The nodes are reached plainly, and the body only under the circumstance. */
  | { is: 'deferred'; nodes: readonly N[]; body: readonly N[]; circumstance: Circumstance };

export interface Grammar<N> {
  children(node: N): readonly N[];
  shape(node: N): Shape<N> | undefined;
  /** Its source, or the beginning of that. */
  text(node: N): string;
  /** What the language knows of a test: its value on Linux, or the circumstance under which it holds. */
  decide?(test: string): boolean | Circumstance | undefined;
}

/** A test that must have come out so. */
export interface Guard {
  text: string;
  holds: boolean;
}

export interface FlowState {
  readonly flow: Flow;
  /** What the handlers around it catch and go on after. */
  readonly catches: readonly string[];
  readonly guards: readonly Guard[];
  /** Set within a test on one side of which the program fails: the side on which the test has this value. */
  readonly failsIf?: boolean;
}

export const LONGEST_TEXT = 300;
const MAX_GUARDS = 16;
const LAST_STATEMENTS = 8;
const FAILS = /^(?:throw|raise|fail|abort|die)\b|^(?:\w+\.)?exit!?\s*\(?\s*(?:-?[1-9]|false|["'])/;
const ENDS = /^(?:\w+\.)?exit\b/;
const RETURNS = /^(?:return|next|continue)\b/;
const NEGATED = /^(?:!(?![=~])|not\b)\s*/;
const PLATFORM =
  /RUBY_(?:PLATFORM|ENGINE)|host_os|\bplatform\b|PHP_OS|DIRECTORY_SEPARATOR|windows\?|jruby|win_platform|\bisWin/i;
const FOREIGN =
  /(?<!dar)win(?!dow\b)|mingw|darwin|\bmac|java|jruby|rbx|truffle|bsd|solaris|sunos|aix|android|'\\\\'/i;

/** Whether the test holds on Linux, if it only asks for the system. */
function decidePlatform(test: string): boolean | undefined {
  if (
    !PLATFORM.test(test) ||
    /&&|\|\||\b(?:and|or)\b/.test(test.replace(/^defined\?\W*\w+\W*(?:&&|and)/, ''))
  ) {
    return undefined;
  }
  const isMatch = /linux|["']ruby["']/i.test(test) ? true : FOREIGN.test(test) ? false : undefined;
  return isMatch === undefined ? undefined : isMatch !== (NEGATED.test(test) !== /![=~]/.test(test));
}

class Walker<N> {
  private readonly waiting: [N, FlowState][] = [];
  private readonly choices = new Map<N, Choice>();
  private groups = 0;

  constructor(
    private readonly grammar: Grammar<N>,
    private readonly path: string,
  ) {}

  /** It keeps a stack of its own, as generated code nests deeper than Node's goes. */
  walk(root: N, visit: (node: N, place: FlowState) => void): void {
    const stack: [N, FlowState][] = [[root, { flow: new Flow(), catches: [], guards: [] }]];
    for (let next; (next = stack.pop());) {
      visit(...next);
      this.open(...next);
      while (this.waiting.length > 0) stack.push(this.waiting.pop()!);
    }
  }

  private add(nodes: readonly N[], start: FlowState): void {
    let place = start;
    for (const node of nodes) {
      this.waiting.push([node, place]);
      const shape = node === nodes.at(-1) ? undefined : this.grammar.shape(node);
      // What follows `return unless ready` stands under that test.
      if (shape?.is === 'if' && (shape.then.length === 0) !== (shape.otherwise.length === 0)) {
        const holds = shape.then.length === 0;
        if (this.has(holds ? shape.otherwise : shape.then, RETURNS)) {
          place = this.tested(place, this.grammar.text(shape.test), holds);
        }
      }
    }
  }

  private has(body: readonly N[], pattern: RegExp): boolean {
    return body
      .slice(-LAST_STATEMENTS)
      .some((node) => pattern.test(this.grammar.text(node)) && this.grammar.shape(node)?.is !== 'if');
  }

  private tested(place: FlowState, text: string, holds: boolean, choice?: Choice): FlowState {
    const known = this.grammar.decide?.(text) ?? decidePlatform(text);
    const flow = new Flow(place.flow);
    if (known === undefined) flow.test(text, holds, choice);
    else if (typeof known === 'string') flow.add(holds ? known : undefined);
    else flow.add(known === holds ? undefined : 'other-system');
    return { flow, catches: place.catches, guards: [...place.guards.slice(-MAX_GUARDS), { text, holds }] };
  }

  private branch(body: readonly N[], place: FlowState): void {
    this.add(body, this.has(body, FAILS) ? under(place, 'error-path') : place);
  }

  private open(node: N, place: FlowState): void {
    const { grammar } = this;
    const shape = grammar.shape(node);
    switch (shape?.is) {
      case undefined:
        return this.add(grammar.children(node), place);
      case 'function':
        return this.add(shape.body, { flow: Flow.ofFunction(shape.name), catches: [], guards: [] });
      case 'deferred':
        this.add(shape.nodes, place);
        return this.add(shape.body, under(place, shape.circumstance));
      case 'try': {
        const survived = shape.handlers.filter(({ body }) => !this.has(body, FAILS) && !this.has(body, ENDS));
        this.add(shape.body, {
          ...place,
          catches: [...place.catches, ...survived.map(({ catches }) => catches)].slice(-MAX_GUARDS),
        });
        for (const { body } of shape.handlers) this.branch(body, under(place, 'fallback'));
        return this.add(shape.after, place);
      }
      case 'if': {
        const { test, then, otherwise } = shape;
        const [text, choice] = [grammar.text(test), this.choiceOf(node)];
        if (otherwise.length === 1) this.choices.set(otherwise[0]!, choice);
        const failsIf = this.has(then, FAILS) || (this.has(otherwise, FAILS) ? false : undefined);
        this.add([test], { ...place, failsIf });
        for (const [body, holds] of [
          [then, true],
          [otherwise, false],
        ] as const) {
          // The side that is left when the other fails is the usual way.
          if (body.length > 0) {
            this.branch(body, failsIf === !holds ? place : this.tested(place, text, holds, choice));
          }
        }
        return;
      }
      case 'switch': {
        const [subject, choice] = [shape.subject && grammar.text(shape.subject), this.choiceOf(node)];
        this.add(shape.subject ? [shape.subject] : [], place);
        for (const { tests, body } of shape.cases) {
          const words = tests.map((test) => grammar.text(test)).join(', ');
          this.add(tests, place);
          this.branch(
            body,
            tests.length === 0
              ? under(place, 'condition')
              : this.tested(place, subject ? `${subject} == ${words}` : words, true, choice),
          );
        }
      }
    }
  }

  private choiceOf(node: N): Choice {
    return this.choices.get(node) ?? { group: `${this.path}:${this.groups++}`, subcommands: 0 };
  }
}

function under(place: FlowState, circumstance: Circumstance): FlowState {
  return { ...place, flow: new Flow(place.flow).add(circumstance) };
}

export function walk<N>(
  root: N,
  grammar: Grammar<N>,
  path: string,
  visit: (node: N, place: FlowState) => void,
): void {
  new Walker(grammar, path).walk(root, visit);
}

/** The way to a use, which is `caught` if a handler for this error goes on. */
export function wayTo({ flow, catches }: FlowState, error: RegExp, isCommand = false): Way {
  const isCaught = catches.some((names) => error.test(names));
  return along(isCommand ? flow.way() : flow.wayOfCode(), { circumstances: isCaught ? ['caught'] : [] });
}
