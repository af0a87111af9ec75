/** php-parser, and how its nodes steer a run. */
import type { Engine } from 'php-parser';
import { requireParser } from '../flow/parsers.js';
import { type Grammar, LONGEST_TEXT } from '../flow/walk.js';

const NEWEST = '8.5';

/** The fields of its nodes that are read here. */
export interface PhpNode {
  kind: string;
  loc: { start: { line: number; offset: number }; end: { offset: number } };
  name?: string | PhpNode | null;
  /** Of a name: `fqn` if it begins with a backslash, `uqn` if it has none. */
  resolution?: string;
  type?: string;
  value?: string | PhpNode[];
  require?: boolean;
  children?: PhpNode[];
  arguments?: PhpNode[];
  catches?: PhpNode[];
  items?: PhpNode[];
  what?: PhpNode;
  target?: PhpNode;
  offset?: PhpNode;
  extends?: PhpNode | null;
  alias?: PhpNode | null;
  expression?: PhpNode;
  test?: PhpNode | null;
  body?: PhpNode | null;
  alternate?: PhpNode | null;
  always?: PhpNode | null;
  trueExpr?: PhpNode | null;
  falseExpr?: PhpNode;
  left?: PhpNode;
  right?: PhpNode;
}

function parseAs(version: string, text: string): PhpNode & { errors: { line: number; message: string }[] } {
  const library = requireParser('php-parser') as { Engine: typeof Engine };
  const engine = new library.Engine({
    parser: { suppressErrors: true, version },
    ast: { withPositions: true },
  });
  // The lexer has the newest keywords in every version.
  const { keywords } = engine.lexer as unknown as { keywords: Record<string, number> };
  if (version !== NEWEST) for (const word of ['match', 'readonly']) delete keywords[word];
  return engine.parseCode(text, '') as unknown as ReturnType<typeof parseAs>;
}

/** It goes on after a fault. Code for PHP 7 may use as names what are keywords since, such as `match`. */
export function parsePhp(text: string): ReturnType<typeof parseAs> {
  const program = parseAs(NEWEST, text);
  const old = program.errors.length > 0 ? parseAs('7.4', text) : undefined;
  return old && old.errors.length === 0 ? old : program;
}

export function nameOf(node: PhpNode | null | undefined): string {
  return typeof node?.name === 'string' ? node.name : node?.name ? nameOf(node.name) : '';
}

const listOf = (node: PhpNode | null | undefined): PhpNode[] =>
  !node ? [] : node.kind === 'block' ? node.children! : [node];

export function grammarOf(source: string): Grammar<PhpNode> {
  return {
    text: ({ loc }) =>
      loc ? source.slice(loc.start.offset, Math.min(loc.end.offset, loc.start.offset + LONGEST_TEXT)) : '',
    // Whoever asks whether a class or function is there goes on to load it.
    decide: (test) => /^!\s*(?:class_exists|interface_exists|defined)\([^()]*\)$/.test(test) || undefined,
    children: (node) =>
      Object.values(node)
        .flat()
        .filter((value): value is PhpNode => typeof (value as PhpNode | null)?.kind === 'string'),
    shape(node) {
      switch (node.kind) {
        case 'if':
          return node.test
            ? { is: 'if', test: node.test, then: listOf(node.body), otherwise: listOf(node.alternate) }
            : undefined;
        case 'retif':
          return {
            is: 'if',
            test: node.test!,
            then: listOf(node.trueExpr),
            otherwise: listOf(node.falseExpr),
          };
        case 'bin': {
          const [isAnd, isOr] = [/^(?:&&|and)$/.test(node.type!), /^(?:\|\||or|\?\?)$/.test(node.type!)];
          return isAnd || isOr
            ? {
                is: 'if',
                test: node.left!,
                then: isAnd ? listOf(node.right) : [],
                otherwise: isOr ? listOf(node.right) : [],
              }
            : undefined;
        }
        case 'switch':
          return {
            is: 'switch',
            subject: node.test ?? undefined,
            cases: listOf(node.body).map(({ test, body }) => ({ tests: listOf(test), body: listOf(body) })),
          };
        case 'try': {
          const handlers = node.catches!.map(({ what, body }) => ({
            catches: [what].flat().map(nameOf).join(),
            body: listOf(body),
          }));
          return { is: 'try', body: listOf(node.body), handlers, after: listOf(node.always) };
        }
        case 'function':
        case 'method':
          return { is: 'function', name: nameOf(node).toLowerCase(), body: listOf(node.body) };
        case 'class':
        case 'trait':
          return { is: 'class', name: nameOf(node) || 'anonymous', body: [node.body ?? []].flat() };
        case 'closure':
        case 'arrowfunc':
          return { is: 'deferred', nodes: [], body: listOf(node.body) };
        default:
          return undefined;
      }
    },
  };
}
