/** Nine words in ten are plain text and plain variables, in quotes or not. One pattern finds such a word whole. */
import type { Part, Word } from './tree.js';

const VARIABLE = String.raw`\$(?:[A-Za-z_]\w*(?!\w)|[\d@*#?]|\{[A-Za-z_]\w*\})`;
const PLAIN = String.raw`[^\s;&|()<>"'\`$\\{~]`;
const QUOTED = String.raw`[^"\`$\\]`;
const run = (plain: string): string => `${plain}*(?:${VARIABLE}${plain}*){0,20}`;

export const SIMPLE_WORD = new RegExp(
  String.raw`(?:"${run(QUOTED)}"|'[^']*'|(?=[^\s;&|)])${run(PLAIN)})(?=[ \t\n;&|)]|$)`,
  'y',
);

const VARIABLES = /\$(?:([A-Za-z_]\w*|[\d@*#?])|\{(\w+)\})/g;
const NO_WORDS: readonly Word[] = [];

export function simpleWord(text: string): Word {
  const quote = text[0];
  const inner = quote === '"' || quote === "'" ? text.slice(1, -1) : text;
  if (quote === "'" || !inner.includes('$')) return { text, parts: [inner], literal: inner, active: false };
  const parts: Part[] = [];
  let at = 0;
  for (let match; (match = VARIABLES.exec(inner)); at = VARIABLES.lastIndex) {
    if (match.index > at) parts.push(inner.slice(at, match.index));
    parts.push({
      kind: 'parameter',
      name: match[1] ?? match[2]!,
      quoted: quote === '"',
      index: undefined,
      operator: undefined,
      operands: NO_WORDS,
    });
  }
  if (at < inner.length) parts.push(inner.slice(at));
  return { text, parts, literal: undefined, active: false };
}
