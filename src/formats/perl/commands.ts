/** The commands that Perl code runs, where they are written out. */
import type { EmbeddedCommand } from '../../model/embedded-command.js';
import { HOLE } from '../../model/text.js';
import type { Token } from './lexer.js';

const VARIABLE = /\\([^])|[$@](?:\{[^}]*\}|[\w:]+(?:(?:->)?(?:\[[^\]]*\]|\{[^}]*\}))*|[$@])/g;
const ENDS_LIST = /^(?:[;)}]|or|and|if|unless|\|\||&&|==|!=)$/;
/** Perl gives a command with one of these to the shell, and else runs it itself. */
const METACHARACTER = /[$&*(){}[\]'";\\|?<>~`\n]|^\s*\w+=/;

export function textOf({ text, interpolates }: Token): string {
  if (!interpolates) return text.replace(/\\(['\\])/g, '$1');
  return text.replace(VARIABLE, (_, escaped?: string) =>
    escaped === undefined ? HOLE : escaped === 'n' ? '\n' : escaped,
  );
}

/** The items of a list. What is computed is a hole, as is all that follows a string with a dot after it. */
export function itemsOf(peek: (position: number) => Token | undefined): string[] {
  const items: string[] = [];
  let isOpen = false;
  for (let at = peek(0)?.text === '(' ? 1 : 0, depth = 0, token; at < 200 && (token = peek(at)); at++) {
    const { kind, text } = token;
    const isSign = kind === 'operator' || kind === 'word';
    if (isSign && depth === 0 && ENDS_LIST.test(text)) break;
    if (kind === 'operator') depth += '([{'.includes(text) ? 1 : ')]}'.includes(text) ? -1 : 0;
    if (kind === 'operator' && depth === 0 && (text === ',' || text === '=>')) isOpen = false;
    else if (isOpen) items[items.length - 1] += items.at(-1)!.endsWith(HOLE) ? '' : HOLE;
    else {
      isOpen = true;
      items.push(
        ...(kind === 'words' ? text.trim().split(/\s+/) : [kind === 'string' ? textOf(token) : HOLE]),
      );
    }
  }
  return items;
}

export function commandOf(items: readonly string[]): EmbeddedCommand | undefined {
  const [first = ''] = items;
  if (first.trim() === '' || first.trimStart().startsWith(HOLE)) return undefined;
  if (items.length > 1) return { argv: items };
  return METACHARACTER.test(first) ? { code: first } : { argv: first.trim().split(/\s+/) };
}

/** `open HANDLE, "a |"`, `open HANDLE, "| a"` and `open HANDLE, "-|", LIST`. */
export function pipeOf([, mode = '', ...rest]: readonly string[]): EmbeddedCommand | undefined {
  if (/^\s*(?:-\||\|-)/.test(mode)) return commandOf(rest);
  const [, before, after] = /^\s*\|(.*)$|^(.*)\|\s*$/s.exec(mode) ?? [];
  return rest.length === 0 ? commandOf([before ?? after ?? '']) : undefined;
}
