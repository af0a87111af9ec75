/** What `%setup`, `%patch` and their automatic forms run. rpm itself decides by the files, which need not be at hand. */
import { splitWords } from '../macros/words.js';

export const PREP_STEP = /^(?:setup|autosetup|autopatch|patch\d*)$/;

/** The programs that unpack a source, by the end of its name. */
const UNPACKERS: [RegExp, string[]][] = [
  [/\.(?:zip|jar|war|whl|xpi|oxt|nupkg)$/i, ['unzip']],
  [/\.7z$/i, ['7za']],
  [/\.gem$/i, ['gem']],
  [/\.(?:t?gz|crate|z)$/i, ['gzip', 'tar']],
  [/\.(?:bz2|tbz2?)$/i, ['bzip2', 'tar']],
  [/\.(?:t?xz|lzma)$/i, ['xz', 'tar']],
  [/\.t?zst$/i, ['zstd', 'tar']],
  [/\.lz$/i, ['lzip', 'tar']],
  [/\.lrz$/i, ['lrzip', 'tar']],
  [/^/, ['tar']],
];

/** The programs behind `%autosetup -S NAME`. */
const PATCHERS = new Map([
  ['git', 'git'],
  ['git_am', 'git'],
  ['hg', 'hg'],
  ['quilt', 'quilt'],
  ['bzr', 'bzr'],
]);

/** The options of `%setup` and `%autosetup`, with '' for the value of a flag. */
export function setupOptions(text: string): [letter: string, value: string][] {
  const options: [string, string][] = [];
  const words = splitWords(text).reverse();
  for (let word; (word = words.pop()) !== undefined;) {
    const [, flags = '', letter, value] = /^-([^abnpS]*)(?:([abnpS])(.*))?$/.exec(word) ?? [];
    for (const flag of flags) options.push([flag, '']);
    if (letter) options.push([letter, value || (words.pop() ?? '')]);
  }
  return options;
}

/** `expand` gives the value of a macro, or '' if there is none. */
export function programsOfStep(step: string, text: string, expand: (macro: string) => string): string[] {
  if (step.startsWith('patch')) return ['patch'];
  const options = setupOptions(text);
  const given = (letters: string): string[] =>
    options.filter(([letter]) => letters.includes(letter)).map(([, value]) => value);
  const patcher = PATCHERS.get(given('S').at(-1) ?? expand('__scm'));
  if (step === 'autopatch') return [patcher ?? 'patch'];
  const unpackers = [...(given('T').length > 0 ? [] : ['0']), ...given('ab')].flatMap((number) => {
    const source = expand(`SOURCE${Number(number)}`);
    return UNPACKERS.find(([suffix]) => suffix.test(source))![1];
  });
  return step === 'setup' ? unpackers : [...unpackers, patcher ?? 'patch'];
}
