/** The shell's patterns. Matching takes at most the product of the two lengths. */
import { memoized } from '../../../model/collections.js';
import { OTHER_KERNEL } from '../knowledge/systems.js';
import { isKnown } from '../state/values.js';

const MAX_LENGTH = 256;
const WILDCARD = /[*?[]/;
const BRACKET = /\[[!^]?\]?(?:\[:\w+:\]|[^\]])*\]/y;
const MEMBER = /\[:(\w+):\]|([^])-([^])|[^]/g;
const CLASSES: Record<string, RegExp | undefined> = {
  alnum: /[^\W_]/,
  alpha: /[a-z]/i,
  blank: /[ \t]/,
  digit: /\d/,
  lower: /[a-z]/,
  space: /\s/,
  upper: /[A-Z]/,
  xdigit: /[\da-f]/i,
};

export function hasWildcard(text: string): boolean {
  return WILDCARD.test(text);
}

const testOfBracket = memoized((bracket: string) => {
  const isNegated = bracket[1] === '!' || bracket[1] === '^';
  const members = [...bracket.slice(isNegated ? 2 : 1, -1).matchAll(MEMBER)];
  return memoized(
    (char: string) =>
      isNegated !==
      members.some(([member, name, low, high]) =>
        name ? CLASSES[name]?.test(char) : low ? low <= char && char <= high! : member === char,
      ),
  );
});

/** Where the pattern goes on if its token at the offset matches the character, else -1. */
function afterToken(pattern: string, at: number, char: string): number {
  const token = pattern[at];
  BRACKET.lastIndex = at;
  if (token === '[' && BRACKET.test(pattern)) {
    return testOfBracket(pattern.slice(at, BRACKET.lastIndex))(char) ? BRACKET.lastIndex : -1;
  }
  return token === '?' || token === char ? at + 1 : -1;
}

function isMatch(pattern: string, text: string, from: number, to: number): boolean {
  let at = 0;
  let afterStar = -1;
  for (let position = from, resume = from; position < to;) {
    const next =
      at >= pattern.length ? -1 : pattern[at] === '*' ? at + 1 : afterToken(pattern, at, text[position]!);
    if (next < 0 && afterStar < 0) return false;
    if (next < 0) position = ++resume;
    else if (pattern[at] !== '*') position++;
    else {
      afterStar = next;
      resume = position;
    }
    at = next < 0 ? afterStar : next;
  }
  while (pattern[at] === '*') at++;
  return at === pattern.length;
}

/** The text up to the first thing that is not known. */
export function knownStartOf(text: string): string {
  const end = text.search(/[\uf8f0\uf8f1]/);
  return end < 0 ? text : text.slice(0, end);
}

function canMatch(pattern: string, text: string): boolean {
  return text.length <= MAX_LENGTH && pattern.length <= MAX_LENGTH && isKnown(text) && isKnown(pattern);
}

/** Whether a pattern matches; undefined when that cannot be known, or would take long to find out. */
export function matchesPattern(pattern: string, text: string): boolean | undefined {
  if (pattern === '*') return true;
  if (canMatch(pattern, text)) return isMatch(pattern, text, 0, text.length);
  const start = knownStartOf(text);
  if (start === '' || !canMatch(pattern, start)) return undefined;
  if (pattern.endsWith('*') && isMatch(pattern, start, 0, start.length)) return true;
  // The rest of what `uname -a` prints names no other kernel.
  if (/^linux /i.test(start) && OTHER_KERNEL.test(pattern)) return false;
  return pattern[0] === '*' || afterToken(pattern, 0, start[0]!) >= 0 ? undefined : false;
}

/** `${text#pattern}` and its three kin. */
export function removePattern(text: string, operator: string, pattern: string): string | undefined {
  if (!canMatch(pattern, text)) return undefined;
  const isPrefix = operator[0] === '#';
  // Most candidates fail at the character beside the cut, which costs nothing to look at.
  const edge = isPrefix ? pattern.at(-1) : pattern[0];
  const isFixed = edge !== undefined && !'*?[]'.includes(edge);
  for (let i = 0; i <= text.length; i++) {
    const length = operator.length === 2 ? text.length - i : i;
    const cut = isPrefix ? length : text.length - length;
    if (isFixed && text[isPrefix ? cut - 1 : cut] !== edge) continue;
    if (isPrefix ? isMatch(pattern, text, 0, cut) : isMatch(pattern, text, cut, text.length)) {
      return isPrefix ? text.slice(cut) : text.slice(0, cut);
    }
  }
  return text;
}
