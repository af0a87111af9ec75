/** The commands that Perl's variables and constants hold, where they are given one in plain words. */
import { HOLE } from '../../model/text.js';
import { type Peek, itemsOf } from './commands.js';
import type { Token } from './lexer.js';

const MAX_LENGTH = 500;

export class Variables {
  /** By `$name`, `@name` or the name of a constant. */
  private readonly values = new Map<string, readonly string[]>();
  private isDeclaring = false;
  /** Set whenever a value is taken. */
  wasRead = false;

  readonly valueOf = (name: string): readonly string[] | undefined => {
    const value = this.values.get(name.replace(/[{}]/g, ''));
    this.wasRead ||= value !== undefined;
    return value;
  };

  see({ kind, text }: Token, previous: Token | undefined, peek: Peek): void {
    const isNew = previous?.kind === 'word' && /^(?:my|our|local|Readonly)$/.test(previous.text);
    if (kind === 'operator') this.isDeclaring = text === '(' ? isNew : text === ',' && this.isDeclaring;
    else if (previous?.text === 'constant' && peek(0)?.text === '=>') {
      this.assign(text, peek);
    }
    if (kind !== 'variable') return;
    const operator = peek(0)?.kind === 'operator' ? peek(0)!.text : '';
    // A second value may be given under a condition, so neither is certain.
    if ((operator === '=' || (operator === '=>' && isNew)) && (isNew || !this.values.has(text))) {
      this.assign(text, peek);
    } else if (
      isNew ||
      this.isDeclaring ||
      operator === '=' ||
      (operator === '=~' && peek(1)?.kind === 'other') ||
      previous?.text === 'unshift'
    ) {
      this.values.set(text, [HOLE]);
    }
  }

  private assign(name: string, peek: Peek): void {
    const first = peek(peek(1)?.text === '(' ? 2 : 1);
    const isPlain =
      first?.kind === 'string' || first?.kind === 'words' || (first?.kind === 'variable' && name[0] === '@');
    const items =
      isPlain && first.text.length < MAX_LENGTH
        ? itemsOf((position) => peek(position + 1), this.valueOf)
        : [];
    this.values.set(
      name,
      items.length === 0
        ? [HOLE]
        : items.slice(0, name[0] === '@' ? 32 : 1).map((item) => item.slice(0, MAX_LENGTH)),
    );
  }
}
