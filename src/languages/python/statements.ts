/** Splits Python 2 or 3 into logical lines. Expressions stay text, in which each string is replaced by its number. */

export interface Statement {
  /** Without comments. A string is `"N"`, where N is its place in `strings`. */
  code: string;
  strings: readonly PythonString[];
  indent: number;
  line: number;
}

export interface PythonString {
  prefix: string;
  /** What stands between the quotes. */
  body: string;
}

const SPECIAL = /[\n#\\()[\]{}'";]/g;
const STRINGS: Record<string, RegExp> = {
  "'": /(?:[^'\\\n]+|\\[^])*'?/y,
  '"': /(?:[^"\\\n]+|\\[^])*"?/y,
};
const PREFIX = /(?<![\w.])[rRbBuUfFtT]{1,2}$/;
const COMPOUND = /^(?:if|elif|else|try|except|finally|with|for|while|def|class)\b|^case\s+[^=:]/;
const TAB = 8;
const LONGEST_FIELD = 500;

/** Where the string whose text begins at the offset ends, after its quotes. */
function endOfString(text: string, at: number, quotes: string): number {
  if (quotes.length === 1) {
    const pattern = STRINGS[quotes]!;
    pattern.lastIndex = at;
    pattern.test(text);
    return pattern.lastIndex;
  }
  for (let end = text.indexOf(quotes, at); end >= 0; end = text.indexOf(quotes, end + 1)) {
    let backslashes = 0;
    while (text[end - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return end + 3;
  }
  return text.length;
}

/** The same for an f-string, in whose fields any quotes may stand since Python 3.12. */
function endOfFormat(text: string, start: number, quotes: string): number {
  const plain = endOfString(text, start, quotes);
  for (let at = start, depth = 0; at < Math.min(text.length, plain + LONGEST_FIELD); at++) {
    const char = text[at]!;
    if (depth === 0 && (text.startsWith(quotes, at) || (char === '\n' && quotes.length === 1))) {
      return char === '\n' ? plain : at + quotes.length;
    }
    if (char === '\\') at += Number(text[at + 1] !== '{');
    else if (char === '{' && depth === 0 && text[at + 1] === '{') at++;
    else if (char === '{') depth++;
    else if (char === '}' && depth > 0) depth--;
    else if (depth > 0 && char in STRINGS) {
      // A lone quote is a fill character, as in {x:'>9}.
      const end = endOfString(text, at + 1, char);
      if (end > at + 1 && text[end - 1] === char) at = end - 1;
    }
  }
  return plain;
}

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

function indentOf(code: string): number {
  let indent = 0;
  for (let at = 0; code[at] === ' ' || code[at] === '\t'; at++) {
    indent = code[at] === ' ' ? indent + 1 : indent + TAB - (indent % TAB);
  }
  return indent;
}

/** The colon that ends the head of `if x: y`, or -1. */
function colonOf(code: string): number {
  for (let at = 0, depth = 0; at < code.length; at++) {
    if ('([{'.includes(code[at]!)) depth++;
    else if (')]}'.includes(code[at]!)) depth--;
    else if (code[at] === ':' && depth === 0 && code[at + 1] !== '=') return at;
  }
  return -1;
}

/** What follows a colon or a semicolon on the same line is a statement of its own. */
export function statementsOf(text: string): Statement[] {
  const statements: Statement[] = [];
  let strings: PythonString[] = [];
  let code = '';
  let [line, firstLine, depth] = [1, 1, 0];
  let indent: number | undefined;
  const end = (): void => {
    indent ??= indentOf(code);
    let rest = code.trim();
    const colon = !rest.endsWith(':') && COMPOUND.test(rest) ? colonOf(rest) : -1;
    if (colon >= 0) {
      statements.push({ code: rest.slice(0, colon + 1), strings, indent: indent++, line: firstLine });
      rest = rest.slice(colon + 1).trim();
    }
    if (rest !== '') statements.push({ code: rest, strings, indent, line: firstLine });
    if (strings.length > 0) strings = [];
    code = '';
  };
  for (let at = 0; at < text.length;) {
    SPECIAL.lastIndex = at;
    const next = SPECIAL.test(text) ? SPECIAL.lastIndex - 1 : text.length;
    const char = text[next] ?? '\n';
    const run = text.slice(at, next);
    code += run;
    at = next + 1;
    if (char === '\n') {
      line++;
      if (depth > 0) continue;
      end();
      firstLine = line;
      indent = undefined;
    } else if (char === '#') at = (text.indexOf('\n', at) + 1 || text.length + 1) - 1;
    else if (char === ';') end();
    else if (char === '\\') line += Number(text[at++] === '\n');
    else if (char === '"' || char === "'") {
      const quotes = text[at] === char && text[at + 1] === char ? char.repeat(3) : char;
      const prefix = PREFIX.exec(run.slice(-3))?.[0] ?? '';
      at = (/[ft]/i.test(prefix) ? endOfFormat : endOfString)(text, next + quotes.length, quotes);
      const body = text.slice(next + quotes.length, at - quotes.length);
      line += countLines(body);
      code = `${prefix ? code.slice(0, -prefix.length) : code}"${strings.push({ prefix, body }) - 1}"`;
    } else {
      depth = '([{'.includes(char) ? depth + 1 : Math.max(depth - 1, 0);
      code += char;
    }
  }
  end();
  return statements;
}

/** The expression with its strings written out again, in double quotes. */
export function spelt({ strings }: Statement, code: string): string {
  return code.replace(/"(\d+)"/g, (_, index: string) => `"${strings[Number(index)]!.body.slice(0, 100)}"`);
}

/** The arguments of the call, or the items of the list, whose bracket stands just before the offset. */
export function itemsAt(code: string, offset: number): string[] {
  const items: string[] = [];
  let start = offset;
  for (let at = offset, depth = 0; at < code.length && depth >= 0; at++) {
    if ('([{'.includes(code[at]!)) depth++;
    else if (')]}'.includes(code[at]!)) depth--;
    if (depth < 0 || (depth === 0 && code[at] === ',')) {
      items.push(code.slice(start, at).trim());
      start = at + 1;
    }
  }
  return items.filter(Boolean);
}

/** The same text, with `_` for all that stands inside brackets. */
export function withoutNested(text: string): string {
  let [flat, depth] = ['', 0];
  for (const char of text.split('')) {
    if (')]}'.includes(char)) depth--;
    flat += depth > 0 ? '_' : char;
    if ('([{'.includes(char)) depth++;
  }
  return flat;
}
