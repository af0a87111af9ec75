/** The `%semodule` lines of a `%sepolicy` section. */
import { InputError, quoted } from '../../model/errors.js';
import { baseName } from '../../model/paths.js';
import type { Policy } from '../../model/report.js';
import { sortedSet } from '../../model/text.js';
import { splitWords } from '../macros/words.js';

const USAGE = '%semodule [-b] [-n NAME] [-t A,B] PATH';

/** Undefined for a comment or an empty line. */
export function readModule(text: string): Policy | undefined {
  const [keyword, ...words] = splitWords(text.replace(/^\s*#.*/s, ''));
  if (keyword === undefined) return undefined;
  if (keyword !== '%semodule') throw new InputError(`expected ${USAGE}, found ${quoted(text.trim())}`);
  const values: Record<string, string | undefined> = {};
  const paths: string[] = [];
  let base = false;
  for (let word; (word = words.shift()) !== undefined;) {
    const [, long, attached] =
      /^--(name|types)(?:=(.*))?$/s.exec(word) ?? /^-b*([nt])(.+)?$/s.exec(word) ?? [];
    base ||= word === '--base' || word.startsWith('-b');
    if (word === '--') paths.push(...words.splice(0));
    else if (long) {
      if (!(values[long[0]!] = attached ?? words.shift())) {
        throw new InputError(`the option ${word} of %semodule needs a value`);
      }
    } else if (!word.startsWith('-')) paths.push(word);
    else if (!/^(?:-b+|--base)$/.test(word)) {
      throw new InputError(`unknown option ${quoted(word)}; expected ${USAGE}`);
    }
  }
  if (paths.length !== 1) throw new InputError(`expected one path, as in ${USAGE}`);
  const name = values.n ?? baseName(paths[0]!).split('.', 1)[0]!;
  if (name === '') throw new InputError(`the policy ${quoted(paths[0]!)} needs a name; give one with -n`);
  // As in rpm, the types are sorted, and `default` stands for all the others.
  const types = sortedSet(values.t?.split(',').filter(Boolean) ?? []);
  return { name, types: types.length === 0 || types.includes('default') ? ['default'] : types, base };
}
