import { parse } from 'unbash';
import { InputError } from '../../model/errors.js';
import { lineFinder } from '../../model/text.js';
import { readDirectives } from './directives.js';
import { Lowering } from './lower.js';
import type { Node, Script } from './syntax.js';

/** Whether the shell never reads beyond this command. */
function isLast(node: Node): boolean {
  switch (node.kind) {
    case 'simple': {
      const [name, next] = node.words;
      if (name?.literal === 'eval')
        return typeof next?.parts[0] === 'string' && /^\s*exec\s+[^\s\d<>]/.test(next.parts[0]);
      return name?.literal === 'exit' || (name?.literal === 'exec' && next !== undefined);
    }
    case 'redirected':
      return isLast(node.body);
    case 'list':
      return node.items.some(isLast);
    case 'and-or':
      return (
        isLast(node.items[0]!) ||
        isHandOver(node.items) ||
        (node.operators.join() === '&&,||' && node.items.slice(1).every(isLast))
      );
    case 'if':
      return (
        node.otherwise !== undefined &&
        isLast(node.otherwise) &&
        node.branches.every(({ body }) => isLast(body))
      );
    default:
      return false;
  }
}

/** `eval '(exit $?0)' && eval 'exec perl ...'` tells sh from csh, and is always taken by sh. */
function isHandOver(items: Node[]): boolean {
  return (
    items.every((item) => item.kind === 'simple' && item.words[0]?.literal === 'eval') && items.some(isLast)
  );
}

/** Parses as much as the shell would read: what follows an unconditional `exit` or `exec` is not shell. */
export function parseScript(text: string, path: string, firstLine = 1): Script {
  const script: Script = {
    path,
    statements: [],
    functions: new Map(),
    callees: new Set(),
    size: 0,
    directives: [],
    warnings: [],
  };
  const lineIn = lineFinder(text);
  const lineAt = (offset: number): number => lineIn(offset) + firstLine - 1;
  const lowering = new Lowering(script, lineAt);
  try {
    const tree = parse(text);
    let end = Infinity;
    for (const statement of tree.commands) {
      const node = lowering.statement(statement);
      // A definition at the top needs no running: the script's table has it.
      if (node.kind !== 'function') script.statements.push(node);
      if (!isLast(node)) continue;
      end = statement.end;
      break;
    }
    for (const error of tree.errors ?? []) if (error.pos < end) lowering.addError(error);
    readDirectives(
      script,
      text.slice(0, end === Infinity ? end : text.indexOf('\n', end) + 1 || Infinity),
      tree,
      lineAt,
    );
  } catch (error) {
    throw error instanceof RangeError
      ? new InputError('the script is nested too deeply to be analysed')
      : error;
  }
  return script;
}
