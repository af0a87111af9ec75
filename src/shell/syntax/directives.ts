import { type ParsedScript, type SyntaxNode, forEachChild } from 'unbash';
import { quoted } from '../../model/errors.js';
import type { Script } from './tree.js';

const DIRECTIVE = /(?<=^|[\s;])#[ \t]*reqprov:[ \t]*([^\s#]*)([^\n#]*)/g;

/** Those of the offsets that lie in a string or a here-document, where `#` starts no comment. */
function offsetsInText(tree: ParsedScript, offsets: readonly number[]): Set<number> {
  const spans: [start: number, end: number][] = [];
  const pending: SyntaxNode[] = [tree];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const plain = (node.type === 'Word' || node.type === 'HereDocBody') && !node.parts;
    if (plain || node.type === 'Literal' || node.type === 'SingleQuoted' || node.type === 'AnsiCQuoted') {
      if (node.end - node.pos > '#reqprov:'.length) spans.push([node.pos, node.end]);
    } else if (node.type !== 'Script' || node.source === undefined) {
      forEachChild(node, (child) => void pending.push(child));
    }
  }
  spans.sort((a, b) => a[0] - b[0]);
  let at = 0;
  return new Set(
    offsets.filter((offset) => {
      while (at < spans.length && spans[at]![1] <= offset) at++;
      return at < spans.length && spans[at]![0] <= offset;
    }),
  );
}

/** Reads the comments `# reqprov: ignore|optional|require NAME...` into the script. */
export function readDirectives(
  script: Script,
  text: string,
  tree: ParsedScript,
  lineAt: (offset: number) => number,
): void {
  if (!text.includes('reqprov:')) return;
  const matches = [...text.matchAll(DIRECTIVE)];
  const inText = offsetsInText(
    tree,
    matches.map((match) => match.index),
  );
  for (const { 1: verb = '', 2: rest = '', index } of matches) {
    if (inText.has(index)) continue;
    const line = lineAt(index);
    const names = rest.split(/[\s,]+/).filter(Boolean);
    if (verb !== 'ignore' && verb !== 'optional' && verb !== 'require') {
      script.warnings.push({
        line,
        message: `unknown directive ${quoted(verb)}; use ignore, optional or require`,
      });
    } else if (names.length === 0) {
      script.warnings.push({ line, message: `the directive '${verb}' names no command` });
    } else for (const name of names) script.directives.push({ verb, name, line });
  }
}
