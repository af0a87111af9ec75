import { METHOD_ALIASES } from '../languages/conventions.js';
import { wordSet } from '../model/collections.js';
import { UsageError, quoted } from '../model/errors.js';
import { suggestion } from '../model/suggestion.js';

const ALL_ON = wordSet('yes all auto true on 1');
const ALL_OFF = wordSet('no none off false skip 0');

export const METHOD_NAME = /^[\w-]+$/;

export interface Selection {
  active: Set<string>;
  warnings: string[];
}

/** Applies AutoReqProv rules, left to right and starting from "all on", to the names of the methods. */
export function applyAutoReqProv(rules: string, names: readonly string[]): Selection {
  const active = new Set(names);
  const warnings: string[] = [];
  const named = (word: string): string | undefined =>
    [word, METHOD_ALIASES.get(word)].find((name) => names.includes(name!));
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
        `no method is named ${quoted(word)}; the methods are ${names.join(', ') || 'none'}${suggestion(word, names)}`,
      );
    } else if (named(word.slice(2))) active.delete(named(word.slice(2))!);
    else {
      const advice = suggestion(word.slice(2), names, 'no');
      if (advice) warnings.push(`rule '${word}' turns nothing off${advice}`);
    }
  }
  return { active, warnings };
}
