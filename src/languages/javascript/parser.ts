/** acorn, and how its nodes steer a run. */
import type * as Acorn from 'acorn';
import { requireParser } from '../flow/parsers.js';
import { type Grammar, LONGEST_TEXT, type Verdict } from '../flow/walk.js';

export type JsNode = Acorn.AnyNode;

export const acorn = (): typeof Acorn => requireParser('acorn') as typeof Acorn;

export const OPTIONS: Acorn.Options = {
  ecmaVersion: 'latest',
  allowHashBang: true,
  allowReturnOutsideFunction: true,
  allowImportExportEverywhere: true,
  allowAwaitOutsideFunction: true,
  allowReserved: true,
  checkPrivateFields: false,
};

interface Parser {
  start: number;
  parse(): Acorn.Program;
  catchStackOverflow(work: () => unknown): unknown;
}

/** What is thrown has the offset at which reading ended, as `pos`. */
export function parseJavaScript(text: string): Acorn.Program {
  const Parser = acorn().Parser as unknown as new (options: Acorn.Options, text: string) => Parser;
  // `assert` is the earlier spelling of `with` in an import.
  const parser = new Parser(OPTIONS, text.replace(/(?<=["']\s?)assert(?=\s*\{\s*type\b)/g, 'with  '));
  // acorn's own handler compiles a regular expression where the stack gave out. V8 then aborts the process.
  parser.catchStackOverflow = (work) => work();
  try {
    return parser.parse();
  } catch (error) {
    (error as { pos?: number }).pos ??= parser.start;
    throw error;
  }
}

/** What wrappers for several module systems ask, and whether Node.js has it. */
const GLOBALS: Record<string, boolean | undefined> = {
  module: true,
  exports: true,
  require: true,
  process: true,
  define: false,
  window: false,
  document: false,
  self: false,
  Deno: false,
};
const TYPE_TEST =
  /^\(*(?:typeof\s+(\w+)\s*([=!])==?\s*["'](\w+)["']|["'](\w+)["']\s*([=!])==?\s*typeof\s+(\w+))\)*$/;

function decide(test: string): Verdict | undefined {
  if (
    /^(?:require\.main\s*===?\s*module|module\s*===?\s*require\.main|!module\.parent|import\.meta\.main)$/.test(
      test,
    )
  ) {
    return 'run-alone';
  }
  if (test.includes('||')) return undefined;
  const verdicts = test.split('&&').map((part) => {
    if (/^\s*module(?:\.exports)?\s*$/.test(part)) return true;
    const [, a, b, c, type = c, operator = b, name = a] = TYPE_TEST.exec(part.trim()) ?? [];
    const exists = name !== undefined && Object.hasOwn(GLOBALS, name) ? GLOBALS[name] : undefined;
    return exists === undefined ? undefined : (exists === (type !== 'undefined')) === (operator === '=');
  });
  return verdicts.includes(false) ? false : verdicts.includes(undefined) ? undefined : true;
}

function children(node: JsNode): JsNode[] {
  const found: JsNode[] = [];
  for (const key in node) {
    const value = (node as unknown as Record<string, JsNode | (JsNode | null)[] | null>)[key];
    if (typeof value !== 'object' || value === null) continue;
    if (!Array.isArray(value)) {
      if (typeof value.type === 'string' && value.type !== 'Identifier' && value.type !== 'Literal') {
        found.push(value);
      }
    } else for (const item of value) if (item) found.push(item);
  }
  return found;
}

const listOf = (node: JsNode | null | undefined): JsNode[] =>
  !node ? [] : node.type === 'BlockStatement' ? node.body : [node];

const isFunction = (
  node: JsNode | null | undefined,
): node is Acorn.FunctionExpression | Acorn.ArrowFunctionExpression =>
  node?.type === 'FunctionExpression' || node?.type === 'ArrowFunctionExpression';

export function grammarOf(source: string): Grammar<JsNode> {
  const text = ({ start, end }: JsNode): string => source.slice(start, Math.min(end, start + LONGEST_TEXT));
  return {
    text,
    decide,
    children(node) {
      if (node.type !== 'CallExpression') return children(node);
      // A function that is called where it stands runs at once, and so does the factory that a wrapper is given.
      const callee = node.callee.type === 'MemberExpression' ? node.callee.object : node.callee;
      return isFunction(callee)
        ? [callee, ...node.arguments].flatMap((part) => (isFunction(part) ? listOf(part.body) : part))
        : children(node);
    },
    shape(node) {
      switch (node.type) {
        case 'IfStatement':
        case 'ConditionalExpression':
          return {
            is: 'if',
            test: node.test,
            then: listOf(node.consequent),
            otherwise: listOf(node.alternate),
          };
        case 'LogicalExpression':
          return {
            is: 'if',
            test: node.left,
            then: node.operator === '&&' ? [node.right] : [],
            otherwise: node.operator === '&&' ? [] : [node.right],
          };
        case 'SwitchStatement':
          return {
            is: 'switch',
            subject: node.discriminant,
            cases: node.cases.map(({ test, consequent }) => ({ tests: listOf(test), body: consequent })),
          };
        case 'TryStatement':
          return {
            is: 'try',
            body: node.block.body,
            handlers: node.handler ? [{ catches: 'all', body: node.handler.body.body }] : [],
            after: listOf(node.finalizer),
          };
        case 'CallExpression': {
          const { callee } = node;
          const isCatch =
            callee.type === 'MemberExpression' &&
            text(callee.property) === 'catch' &&
            text(node).startsWith('import(');
          const handler = isCatch ? node.arguments[0] : undefined;
          return (
            handler && {
              is: 'try',
              body: [callee],
              handlers: [{ catches: 'all', body: isFunction(handler) ? listOf(handler.body) : [] }],
              after: [],
            }
          );
        }
        case 'FunctionDeclaration':
          return { is: 'function', name: node.id?.name ?? 'default', body: node.body.body };
        case 'VariableDeclarator':
          return node.id.type === 'Identifier' && isFunction(node.init)
            ? { is: 'function', name: node.id.name, body: listOf(node.init.body) }
            : undefined;
        case 'FunctionExpression':
        case 'ArrowFunctionExpression':
          return { is: 'deferred', nodes: [], body: listOf(node.body) };
        default:
          return undefined;
      }
    },
  };
}
