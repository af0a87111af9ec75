/** What an awk program needs: gawk itself, and the commands of `system("a")`, `"a" | getline` and `print | "a"`. */

/** A string, a comment, a name or number, or an operator. */
const TOKEN = /"(?:[^"\\\n]|\\[^])*"|#.*|[\w.$\uf8f0\uf8f1]+|\|[|&]?|[^ \t]/g;
const REGEX = /\/(?:[^/\\[\n]|\\[^]|\[\^?\]?[^\]\n]*\])*\//y;
/** What may stand before an expression, and after one. */
const OPENS = /^(?:[({};,\n=!&~?:<>]|\|\||print|printf|return|in|else)$/;
const CLOSES = /^[)};\n]$/;

function tokensOf(program: string): string[] {
  const tokens: string[] = [];
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(program));) {
    REGEX.lastIndex = match.index;
    if (match[0] === '/' && OPENS.test(tokens.at(-1) ?? ';') && REGEX.test(program)) {
      TOKEN.lastIndex = REGEX.lastIndex;
    }
    if (!match[0].startsWith('#')) tokens.push(match[0]);
  }
  return tokens;
}

const ONLY_IN_GAWK =
  /\b(?:gensub|asorti?|patsplit|strtonum|[lr]shift|compl|xor|typeof|isarray|dcn?gettext)(?=\s*\()/g;

/** Whether it calls a function that mawk lacks, and does not define it. */
export function needsGawk(program: string): boolean {
  const names = program.match(ONLY_IN_GAWK);
  const tokens = names ? tokensOf(program) : [];
  return (
    names?.some(
      (name) =>
        tokens.includes(name) && !tokens.some((token, at) => token === name && tokens[at - 1] === 'function'),
    ) ?? false
  );
}

/** `unknown` takes the place of whatever follows the string with which a command begins. */
export function commandsOfAwk(program: string, unknown: string): string[] {
  if (!/system|\|/.test(program)) return [];
  const tokens = tokensOf(program);
  const starts = tokens.flatMap((token, at) => {
    if (token === 'system' && tokens[at + 1] === '(') return tokens[at + 2] === 'sprintf' ? at + 4 : at + 2;
    if (token !== '|' && token !== '|&') return [];
    if (tokens[at + 1] !== 'getline') return tokens[at + 1] === '(' ? at + 2 : at + 1;
    let start = at - 1;
    while (start > 0 && !OPENS.test(tokens[start - 1]!)) start--;
    return start;
  });
  return starts.flatMap((at) => {
    if (!/^".+"$/s.test(tokens[at] ?? '')) return [];
    const text = tokens[at]!.slice(1, -1).replace(
      /\\(.)/gs,
      (_, char: string) => ({ n: '\n', t: '\t' })[char] ?? char,
    );
    const next = tokens[at + 1] ?? ';';
    // The rest may close a quote that the string opens, so only its plain words are kept then.
    return CLOSES.test(next) || next.startsWith('|') ? text : text.replace(/["'`(%].*/s, '') + unknown;
  });
}
