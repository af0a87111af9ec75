/** Few of a module's subs lead to a command. The others need no tree. */
import { getOrCreate } from '../../model/collections.js';
import type { Token } from './lexer.js';

/** The positions of a sub's first and last token. */
interface Sub {
  from: number;
  to: number;
}

/** The name by which a token may call a sub. */
export const calleeOf = ({ kind, text }: Token): string =>
  kind === 'variable' && text[0] === '&' ? text.slice(1) : text;

const definesAt = (tokens: readonly Token[], at: number): boolean =>
  tokens[at]!.text === 'sub' && tokens[at]!.kind === 'word' && tokens[at + 1]?.kind === 'word';

/** The subs with a name. One inside another is a part of that one. */
function subsIn(tokens: readonly Token[]): Sub[] {
  const subs: Sub[] = [];
  for (let at = 0, from = -1, depth = 0; at < tokens.length; at++) {
    const { kind, text } = tokens[at]!;
    if (from < 0) from = definesAt(tokens, at) && tokens[at + 2]?.text === '{' ? at : -1;
    else if (kind === 'operator' && text === '{') depth++;
    else if (kind === 'operator' && text === '}' && --depth === 0) {
      subs.push({ from, to: at });
      from = -1;
    }
  }
  return subs;
}

/** Leaves out each sub that has no wanted token, and names no sub that stays. */
export function withoutIdleSubs(tokens: readonly Token[], isWanted: (token: Token) => boolean): Token[] {
  const subs = subsIn(tokens);
  const idle = new Set(subs);
  const namers = new Map<string, Sub[]>();
  const names = new Set<string>();
  const keep = (sub: Sub): void => {
    if (!idle.delete(sub)) return;
    for (let at = sub.from; at < sub.to; at++) {
      if (definesAt(tokens, at)) names.add(tokens[at + 1]!.text.replace(/.*:/, ''));
    }
  };
  for (const sub of subs) {
    for (let at = sub.from; at < sub.to; at++) {
      const token = tokens[at]!;
      if (token.kind === 'operator') continue;
      if (isWanted(token)) keep(sub);
      if (token.text[0] !== '$') getOrCreate(namers, calleeOf(token), () => []).push(sub);
    }
  }
  for (const name of names) namers.get(name)?.forEach(keep);
  const pieces: Token[][] = [];
  let next = 0;
  for (const { from, to } of idle) {
    pieces.push(tokens.slice(next, from));
    next = to + 1;
  }
  return pieces.flat().concat(tokens.slice(next));
}
