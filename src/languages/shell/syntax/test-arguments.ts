import { type Condition, type Word, literalWord } from './tree.js';

export const BINARY_OPERATOR = /^(?:==?|!=|=~|[<>]|-(?:eq|ne|lt|le|gt|ge|nt|ot|ef))$/;
export const UNARY_OPERATOR = /^-[a-zA-Z]$/;
const MAX_WORDS = 200;

class TestArguments {
  constructor(
    private readonly words: readonly Word[],
    public at: number,
    private readonly end: number,
  ) {}

  list(kind: 'and' | 'or'): Condition {
    const first = kind === 'or' ? this.list('and') : this.primary();
    const operator = kind === 'or' ? '-o' : '-a';
    let operands: Condition[] | undefined;
    while (this.at + 1 < this.end && this.words[this.at]!.literal === operator) {
      this.at++;
      (operands ??= [first]).push(kind === 'or' ? this.list('and') : this.primary());
    }
    return operands ? { kind, operands } : first;
  }

  private primary(): Condition {
    const { words, at, end } = this;
    const word = at < end ? words[at]! : literalWord('');
    const operator = at + 2 < end ? words[at + 1]!.literal : undefined;
    if (operator !== undefined && BINARY_OPERATOR.test(operator)) {
      this.at += 3;
      return { kind: 'binary', operator, left: word, right: words[at + 2]!, isPattern: false };
    }
    const prefix = ++this.at < end ? word.literal : undefined;
    if (prefix === '!') return { kind: 'not', operand: this.primary() };
    if (prefix === '(') {
      const inner = this.list('or');
      this.at++;
      return inner;
    }
    if (prefix === undefined || !UNARY_OPERATOR.test(prefix)) {
      return { kind: 'unary', operator: '-n', operand: word };
    }
    return { kind: 'unary', operator: prefix, operand: words[this.at++]! };
  }
}

/** What a `test` or `[` command tests. It is read from the words, so that it can narrow the variables in them. */
export function conditionOf(words: readonly Word[]): Condition | undefined {
  const end = words.length - (words[0]!.literal === '[' ? 1 : 0);
  if (end < 2 || end > MAX_WORDS) return undefined;
  const parser = new TestArguments(words, 1, end);
  const condition = parser.list('or');
  return parser.at === end ? condition : undefined;
}
