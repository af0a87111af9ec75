/** A line of a program that is a JSON object stands for a call of `out`: `{"command": "gzip", "line": 3}`. */
import type { FileOutput } from './output.js';

type Test = readonly [expected: string, isValid: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string';
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isModule = (value: unknown): boolean => {
  const { name, files, folders } = Object(value) as Record<string, unknown>;
  return isText(name) && isTexts(files) && isTexts(folders);
};
const listOf = (what: string, isValid: Test[1]): Test => [
  `a list of ${what}`,
  (value) => Array.isArray(value) && value.length > 0 && value.every(isValid),
];
const TEXT: Test = ['a string', isText];
const TEXTS: Test = ['a list of strings', isTexts];

/** Each call with its first argument. Some have a second, which is named here. `load` may have a `capability` too, so it is first. */
const CALLS: Record<string, [first: Test, second?: string]> = {
  load: [TEXT],
  capability: [TEXT],
  command: [TEXT],
  path: [TEXT],
  oneOf: [listOf('commands', isText)],
  module: [listOf('{ name, files, folders }', isModule)],
  shell: [['a string, { code } or { argv }', () => true]],
  code: [TEXT, 'interpreter'],
  searchPath: [TEXT, 'folders'],
  link: [TEXT],
  role: [TEXT],
  skip: [TEXT, 'reason'],
  gap: [TEXT],
  comment: [TEXT],
  note: [TEXT],
  warn: [TEXT],
  error: [TEXT],
};

/** The details that would do harm in a later stage. `out` itself checks the names of circumstances, types and roles. */
const DETAILS: Record<string, Test> = {
  line: ['a whole number from 1', (value) => Number.isInteger(value) && (value as number) > 0],
  provider: [
    '{ file, folders } or null',
    (value) => value === null || isModule({ name: Object(value).file, files: [], ...Object(value) }),
  ],
  circumstances: TEXTS,
  chain: TEXTS,
  probed: TEXTS,
  folders: TEXTS,
};

export function callFromJson(out: FileOutput, text: string): void {
  const given = JSON.parse(text) as Record<string, unknown>;
  const name = Object.keys(CALLS).find((key) => key in given);
  if (!name) throw new TypeError(`it names none of the calls ${Object.keys(CALLS).join(', ')}`);
  const [first, second] = CALLS[name]!;
  for (const [key, [expected, isValid]] of Object.entries({ ...DETAILS, [name]: first })) {
    if (key in given && !isValid(given[key])) throw new TypeError(`'${key}' must be ${expected}`);
  }
  if (second && !(second in given)) throw new TypeError(`'${name}' needs '${second}' beside it`);
  const value = name === 'shell' && isText(given.shell) ? { code: given.shell } : given[name];
  const call = out[name as 'note'] as (...args: unknown[]) => void;
  call.call(out, value, ...(second ? [given[second]] : []), given);
}
