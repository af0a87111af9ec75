import { getOrCreate } from '../../model/collections.js';
import { escapeRegExp } from '../../model/text.js';
import { isKnown } from '../state/values.js';

const MAX_STARS = 3;
const MAX_CACHED = 4096;
const MAX_TEXT = 256;

/** Whether a shell pattern matches; undefined when that cannot be known, or would take long to find out. */
export function matchesPattern(pattern: string, text: string): boolean | undefined {
  if (pattern === '*') return true;
  if (!isKnown(pattern) || !isKnown(text)) return undefined;
  if (!/[*?[]/.test(pattern)) return pattern === text;
  return text.length > MAX_TEXT ? undefined : compile(pattern)?.test(text);
}

const compiled = new Map<string, RegExp | undefined>();

function compile(pattern: string): RegExp | undefined {
  if (compiled.size > MAX_CACHED) compiled.clear();
  return getOrCreate(compiled, pattern, translate);
}

function translate(pattern: string): RegExp | undefined {
  if (pattern.split('*').length > MAX_STARS + 1 || pattern.includes('[:') || pattern.length > MAX_TEXT) {
    return undefined;
  }
  const source = pattern.replace(/\[([!^]?)([^\]]+)\]|./gs, (token, not?: string, members?: string) => {
    if (members !== undefined) return `[${not ? '^' : ''}${members.replace(/[\\[]/g, '\\$&')}]`;
    return token === '*' ? '.*' : token === '?' ? '.' : escapeRegExp(token);
  });
  try {
    return new RegExp(`^${source}$`, 's');
  } catch {
    return undefined; // A range that runs backwards.
  }
}

/** `${text#pattern}` and its three kin. */
export function removePattern(text: string, operator: string, pattern: string): string | undefined {
  const regex = isKnown(text) && isKnown(pattern) && text.length <= MAX_TEXT ? compile(pattern) : undefined;
  if (!regex) return undefined;
  for (let i = 0; i <= text.length; i++) {
    const length = operator.length === 2 ? text.length - i : i;
    const cut = operator.startsWith('#') ? length : text.length - length;
    const [head, tail] = [text.slice(0, cut), text.slice(cut)];
    if (regex.test(operator.startsWith('#') ? head : tail)) return operator.startsWith('#') ? tail : head;
  }
  return text;
}
