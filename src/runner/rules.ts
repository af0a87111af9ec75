import { wordSet } from '../model/collections.js';
import { UsageError, quoted } from '../model/errors.js';

const ALL_ON = wordSet('yes all auto true on 1');
const ALL_OFF = wordSet('no none off false skip 0');

/** ALT's names for methods that are called otherwise here. */
const ALIASES = new Map([['lib', 'elf']]);

export const METHOD_NAME = /^[\w-]+$/;

export interface Selection {
  active: Set<string>;
  warnings: string[];
}

/** Whether one insertion, deletion, change or swap turns one word into the other. */
function isNear(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const [x, y] = [a.slice(at), b.slice(at)];
  const swapped = x.charAt(1) + x.charAt(0) + x.slice(2);
  return x.slice(1) === y.slice(1) || x.slice(1) === y || x === y.slice(1) || swapped === y;
}

/** Applies AutoReqProv rules, left to right and starting from "all on", to the names of the methods. */
export function applyRules(rules: string, names: readonly string[]): Selection {
  const active = new Set(names);
  const warnings: string[] = [];
  const named = (word: string): string | undefined =>
    [word, ALIASES.get(word)].find((name) => names.includes(name!));
  for (const word of rules.split(/[\s,]+/).filter(Boolean)) {
    const lower = word.toLowerCase();
    if (!METHOD_NAME.test(word)) {
      throw new UsageError(`invalid rule ${quoted(word)}: names hold letters, digits, '_' and '-'`);
    }
    if (ALL_ON.has(lower)) names.forEach((name) => active.add(name));
    else if (ALL_OFF.has(lower)) active.clear();
    else if (named(word)) active.add(named(word)!);
    else if (!lower.startsWith('no')) {
      throw new UsageError(
        `no method is named ${quoted(word)}; the methods are ${names.join(', ') || 'none'}`,
      );
    } else if (named(word.slice(2))) active.delete(named(word.slice(2))!);
    else {
      const meant = names.find((name) => isNear(lower.slice(2), name.toLowerCase()));
      if (meant) warnings.push(`rule '${word}' turns nothing off; did you mean 'no${meant}'?`);
    }
  }
  return { active, warnings };
}
