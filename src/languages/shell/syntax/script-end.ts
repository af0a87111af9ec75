import type { Node } from './tree.js';

/** Whether the shell never reads beyond this command. */
export function endsScript(node: Node): boolean {
  switch (node.kind) {
    case 'simple': {
      const name = node.words[0];
      const next = node.words[1];
      if (name?.literal === 'eval') {
        return typeof next?.parts[0] === 'string' && /^\s*exec\s+[^\s\d<>]/.test(next.parts[0]);
      }
      return name?.literal === 'exit' || (name?.literal === 'exec' && next !== undefined);
    }
    case 'redirected':
      return endsScript(node.body);
    case 'list':
      return node.items.some(endsScript);
    case 'and-or':
      return (
        endsScript(node.items[0]!) ||
        isHandOver(node.items) ||
        (node.operators.join() === '&&,||' && node.items.slice(1).every(endsScript))
      );
    case 'if':
      return (
        node.otherwise !== undefined &&
        endsScript(node.otherwise) &&
        node.branches.every(({ body }) => endsScript(body))
      );
    default:
      return false;
  }
}

/** `eval '(exit $?0)' && eval 'exec perl ...'` tells sh from csh, and is always taken by sh. */
function isHandOver(items: Node[]): boolean {
  return (
    items.every((item) => item.kind === 'simple' && item.words[0]?.literal === 'eval') &&
    items.some(endsScript)
  );
}
