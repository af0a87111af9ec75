import { parse } from 'unbash';
import type { InputFile } from '../../method.js';
import { InputError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { decodeText, lineFinder } from '../../model/text.js';
import { readDirectives } from './directives.js';
import { Lowering } from './lower.js';
import type { Node, Script } from './tree.js';

const HEAD_SIZE = 512 * 1024;

/** Whether the shell never reads beyond this command. */
function isLast(node: Node): boolean {
  switch (node.kind) {
    case 'simple': {
      const [name, next] = node.words;
      if (name?.literal === 'eval') {
        return typeof next?.parts[0] === 'string' && /^\s*exec\s+[^\s\d<>]/.test(next.parts[0]);
      }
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

/** The parser and the analysis recurse as the script nests. */
export function withinStack(action: () => void): void {
  try {
    action();
  } catch (error) {
    throw error instanceof RangeError
      ? new InputError('the script is nested too deeply to be analysed')
      : error;
  }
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
  withinStack(() => {
    const tree = parse(text);
    let end = Infinity;
    for (const statement of tree.commands) {
      const node = lowering.statement(statement);
      // A definition at the top needs no running: the script's table has it.
      if (node.kind === 'function') node.unconditional = true;
      else script.statements.push(node);
      if (!isLast(node)) continue;
      end = statement.end;
      script.ends = true;
      break;
    }
    for (const error of tree.errors ?? []) if (error.pos < end) lowering.addError(error);
    readDirectives(
      script,
      text.slice(0, end === Infinity ? end : text.indexOf('\n', end) + 1 || Infinity),
      tree,
      lineAt,
    );
  });
  return script;
}

/** An installer may be gigabytes of payload after a page of script, so the beginning of a large file is tried first. */
export function readScript(file: InputFile): Script {
  if (file.size > HEAD_SIZE) {
    const head = Buffer.from(file.readSync(0, HEAD_SIZE));
    const lines = head.subarray(0, head.lastIndexOf('\n') + 1);
    const script = /\b(?:exit|exec)\b/.test(lines.toString('latin1'))
      ? parseScript(decodeText(lines), file.path)
      : undefined;
    if (script?.ends && !script.syntaxError) return script;
  }
  if (file.size > LIMITS.scriptSize) {
    throw new InputError(
      `larger than the limit of ${LIMITS.scriptSize >> 20} MiB for shell code; leave it out with --skip`,
    );
  }
  return parseScript(file.textSync(), file.path);
}
