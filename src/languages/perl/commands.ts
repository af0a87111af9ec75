/** The commands that Perl code runs, where they are written out. */
import { wordSet } from '../../model/collections.js';
import type { EmbeddedCommand } from '../../model/embedded-command.js';
import { HOLE } from '../../model/text.js';
import type { Token } from './lexer.js';

const VARIABLE = /\\([^])|[$@](?:\{[^}]*\}|[\w:]+(?:(?:->)?(?:\[[^\]]*\]|\{[^}]*\}))*|[$@])/g;
const ENDS_LIST = /^(?:[;)}]|or|and|if|unless|\|\||&&|==|!=)$/;
/** Perl gives a command with one of these to the shell, and else runs it itself. */
const METACHARACTER = /[$&*(){}[\]'";\\|?<>~`\n]|^\s*\w+=/;

export const RUNS = wordSet('system exec open readpipe CORE::system CORE::exec CORE::open CORE::readpipe');

export type Peek = (position: number) => Token | undefined;
type ValueOf = (name: string) => readonly string[] | undefined;

/** Only a variable at the beginning is filled in, as only that can name the program. */
function textOf({ text, interpolates }: Token, valueOf: ValueOf): string {
  if (!interpolates) return text.replace(/\\(['\\])/g, '$1');
  return text.replace(VARIABLE, (name: string, escaped: string | undefined, offset: number) =>
    escaped === undefined
      ? (offset === 0 && valueOf(name)?.join(' ')) || HOLE
      : escaped === 'n'
        ? '\n'
        : escaped,
  );
}

/** The items of a list. What is computed is a hole, as is all that follows a string with a dot after it. */
export function itemsOf(peek: Peek, valueOf: ValueOf): string[] {
  const items: string[] = [];
  let isOpen = false;
  const start = peek(0)?.text === '(' ? 1 : 0;
  // `system { PROGRAM } NAME, ARGUMENTS`
  if (peek(start)?.text === '{' && peek(start + 2)?.text === '}') {
    const [program, rest] = [start + 1, start + 3].map((from) =>
      itemsOf((position) => peek(from + position), valueOf),
    );
    return [program![0] ?? HOLE, ...rest!.slice(1), ...(rest!.length > 1 ? [] : [HOLE])];
  }
  for (let at = start, depth = 0, token; at < 200 && (token = peek(at)); at++) {
    const { kind, text } = token;
    const isSign = kind === 'operator' || kind === 'word';
    if (isSign && depth === 0 && ENDS_LIST.test(text)) break;
    if (kind === 'operator') depth += '([{'.includes(text) ? 1 : ')]}'.includes(text) ? -1 : 0;
    if (kind === 'operator' && depth === 0 && (text === ',' || text === '=>')) isOpen = false;
    else if (isOpen && text === '?' && depth === 0) items[items.length - 1] = HOLE;
    else if (isOpen && text === '.' && peek(at + 1)?.kind === 'string' && !items.at(-1)!.endsWith(HOLE)) {
      items[items.length - 1] += textOf(peek(++at)!, () => undefined);
    } else if (isOpen) items[items.length - 1] += items.at(-1)!.endsWith(HOLE) ? '' : HOLE;
    else {
      isOpen = true;
      const isWhole =
        (kind === 'variable' || kind === 'word') && !/^(?:[[{(?]|->)$/.test(peek(at + 1)?.text ?? '');
      if (kind === 'words') items.push(...text.trim().split(/\s+/));
      else {
        items.push(...(kind === 'string' ? [textOf(token, valueOf)] : (isWhole && valueOf(text)) || [HOLE]));
      }
    }
  }
  return items;
}

function commandOf(items: readonly string[]): EmbeddedCommand | undefined {
  const [first = ''] = items;
  if (first.trim() === '' || first.trimStart().startsWith(HOLE)) return undefined;
  if (items.length > 1) return { argv: items };
  return METACHARACTER.test(first) ? { code: first } : { argv: first.trim().split(/\s+/) };
}

/** `open HANDLE, "a |"`, `open HANDLE, "| a"` and `open HANDLE, "-|", LIST`. */
function pipeOf([, mode = '', ...rest]: readonly string[]): EmbeddedCommand | undefined {
  if (/^\s*(?:-\||\|-)/.test(mode)) return commandOf(rest);
  const [, before, after] = /^\s*\|(.*)$|^(.*)\|\s*$/s.exec(mode) ?? [];
  return rest.length === 0 ? commandOf([before ?? after ?? '']) : undefined;
}

export function isRun({ kind, text }: Token, previous: Token | undefined): boolean {
  return kind === 'command' || (kind === 'word' && RUNS.has(text) && previous?.text !== 'sub');
}

/** The command of a token that `isRun`. */
export function commandAt(token: Token, peek: Peek, valueOf: ValueOf): EmbeddedCommand | undefined {
  if (token.kind === 'command') return commandOf([textOf(token, valueOf)]);
  return (token.text.endsWith('open') ? pipeOf : commandOf)(itemsOf(peek, valueOf));
}

/** False for an `open` that is no pipe, whatever the variables hold. */
export function mayGiveCommand({ kind, text }: Token, peek: Peek): boolean {
  if (kind === 'command' || !text.endsWith('open')) return true;
  const [, mode = HOLE] = itemsOf(peek, () => undefined);
  return mode.startsWith(HOLE) || mode.includes('|');
}
