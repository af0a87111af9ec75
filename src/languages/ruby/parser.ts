/** Prism, Ruby's own parser, and how its nodes steer a run. */
import { readFileSync } from 'node:fs';
import { HOLE } from '../../model/text.js';
import { requireParser } from '../flow/parsers.js';
import { type Grammar, LONGEST_TEXT, type Verdict } from '../flow/walk.js';

/** The fields of Prism's nodes that are read here. */
export interface RubyNode {
  location: { startOffset: number; length: number; startLine(): number };
  compactChildNodes(): RubyNode[];
  name?: string;
  unescaped?: { value: string };
  body?: RubyNode | RubyNode[] | null;
  arguments_?: { arguments_: RubyNode[] } | null;
  receiver?: RubyNode | null;
  block?: RubyNode | null;
  value?: RubyNode;
  parts?: RubyNode[];
  elements?: RubyNode[];
  conditions?: RubyNode[];
  exceptions?: RubyNode[];
  predicate?: RubyNode | null;
  statements?: RubyNode | null;
  subsequent?: RubyNode | null;
  elseClause?: RubyNode | null;
  rescueClause?: RubyNode | null;
  ensureClause?: RubyNode | null;
  left?: RubyNode;
  right?: RubyNode;
  expression?: RubyNode;
  rescueExpression?: RubyNode;
}

interface Parsed {
  value: RubyNode;
  errors: { message: string; location: RubyNode['location'] }[];
}

let prism: object | undefined;

/** The package's own loader takes Node's WASI, which warns that it is experimental. Parsing calls nothing of it. */
function startPrism(): object {
  const module = new WebAssembly.Module(readFileSync(requireParser.resolve('@ruby/prism/src/prism.wasm')));
  const { exports } = new WebAssembly.Instance(module, {
    wasi_snapshot_preview1: new Proxy({}, { get: () => () => 0 }),
  });
  (exports._initialize as () => void)();
  return exports;
}

export function parseRuby(source: Buffer): Parsed {
  const { parsePrism } = requireParser('@ruby/prism/src/parsePrism.js') as {
    parsePrism(prism: object, source: Buffer): Parsed;
  };
  try {
    return parsePrism((prism ??= startPrism()), source);
  } catch (error) {
    prism = undefined; // Its memory is in no known state.
    throw error;
  }
}

export const typeOf = (node: RubyNode): string => node.constructor.name;

/** The blocks that run at once. Any other may be kept for later. */
const RUNS_BLOCK =
  /^(?:each|map|flat_map|times|tap|then|loop|new|open|popen|chdir|mktmpdir|synchronize|silence_|with_|(?:class|module|instance)_eval)/;

function statementsIn(node: RubyNode | RubyNode[] | null | undefined): RubyNode[] {
  if (!node || Array.isArray(node)) return node ?? [];
  const type = typeOf(node);
  return type === 'StatementsNode'
    ? statementsIn(node.body)
    : type === 'ElseNode'
      ? statementsIn(node.statements)
      : [node];
}

function decide(test: string): Verdict | undefined {
  if (/__FILE__/.test(test) && /\$0|\$PROGRAM_NAME/.test(test) && !/!=/.test(test)) return 'run-alone';
  if (/^RUBY_VERSION\s*</.test(test)) return 'older-runtime';
  return /^defined\?/.test(test) && !/RUBY_/.test(test) ? 'probed' : undefined;
}

export function grammarOf(source: Buffer): Grammar<RubyNode> {
  const text = ({ location: { startOffset, length } }: RubyNode): string =>
    source.toString('utf8', startOffset, startOffset + Math.min(length, LONGEST_TEXT));
  return {
    text,
    decide,
    children: (node) => node.compactChildNodes(),
    shape(node) {
      switch (typeOf(node)) {
        case 'IfNode':
          return {
            is: 'if',
            test: node.predicate!,
            then: statementsIn(node.statements),
            otherwise: statementsIn(node.subsequent),
          };
        case 'UnlessNode':
          return {
            is: 'if',
            test: node.predicate!,
            then: statementsIn(node.elseClause),
            otherwise: statementsIn(node.statements),
          };
        case 'AndNode':
          return { is: 'if', test: node.left!, then: [node.right!], otherwise: [] };
        case 'OrNode':
          return { is: 'if', test: node.left!, then: [], otherwise: [node.right!] };
        case 'CaseNode': {
          const cases = node.conditions!.map(({ conditions, statements }) => ({
            tests: conditions!,
            body: statementsIn(statements),
          }));
          return {
            is: 'switch',
            subject: node.predicate ?? undefined,
            cases: [...cases, { tests: [], body: statementsIn(node.elseClause) }],
          };
        }
        case 'BeginNode': {
          const handlers = [];
          for (let clause = node.rescueClause; clause; clause = clause.subsequent) {
            handlers.push({
              catches: clause.exceptions!.map(text).join() || 'StandardError',
              body: statementsIn(clause.statements),
            });
          }
          // The `else` part runs only if the body has succeeded.
          return {
            is: 'try',
            body: [...statementsIn(node.statements), ...statementsIn(node.elseClause)],
            handlers,
            after: statementsIn(node.ensureClause),
          };
        }
        case 'RescueModifierNode':
          return {
            is: 'try',
            body: [node.expression!],
            handlers: [{ catches: 'StandardError', body: [node.rescueExpression!] }],
            after: [],
          };
        case 'DefNode':
          return { is: 'function', name: node.name!, body: statementsIn(node.body) };
        case 'ClassNode':
        case 'ModuleNode':
        case 'SingletonClassNode':
          return { is: 'class', name: node.name ?? 'self', body: statementsIn(node.body) };
        case 'LambdaNode':
          return { is: 'deferred', nodes: [], body: statementsIn(node.body) };
        case 'CallNode': {
          const { block, name } = node;
          if (!block || RUNS_BLOCK.test(name!)) return undefined;
          const circumstance = /^on(?:_tail|_head)?$/.test(name!) ? 'option' : undefined;
          return {
            is: 'deferred',
            nodes: node.compactChildNodes().filter((child) => child !== block),
            body: [block],
            circumstance,
          };
        }
      }
      return undefined;
    },
  };
}

/** The text of a string, with a hole for what is computed. `known` has the constants. */
export function stringOf(node: RubyNode | undefined, known: ReadonlyMap<string, string>): string {
  if (!node) return HOLE;
  const type = typeOf(node);
  if (/^(?:X?String|Symbol)Node$/.test(type)) return node.unescaped!.value;
  if (type.startsWith('Interpolated')) return node.parts!.map((part) => stringOf(part, known)).join('');
  if (type === 'EmbeddedStatementsNode') return stringOf(statementsIn(node.statements)[0], known);
  if (type === 'CallNode' && node.name === 'freeze') return stringOf(node.receiver ?? undefined, known);
  if (type === 'CallNode' && node.name === '+' && typeOf(node.receiver!) !== 'CallNode') {
    return stringOf(node.receiver!, known) + stringOf(node.arguments_?.arguments_[0], known);
  }
  return (type === 'ConstantReadNode' && known.get(node.name!)) || HOLE;
}
