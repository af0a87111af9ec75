import { memoized } from '../model/collections.js';
import { join } from 'node:path';
import type { Attribute, FileKind, InputFile } from '../method.js';
import { UsageError, causeOf } from '../model/errors.js';
import { readUserText, stat } from '../system/files.js';
import { globMatcher } from '../system/glob.js';
import { ownFile } from '../system/installation.js';

export type FileTest = ((file: InputFile) => boolean) & Pick<Attribute, 'description'>;

const KINDS: readonly FileKind[] = ['elf', 'script', 'text', 'data', 'symlink'];

const isStrings = (value: unknown): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === 'string' && item !== '');
const isPathGlobs = (value: unknown): boolean =>
  isStrings(value) && (value as string[]).every((glob) => /^(?:\/|\*\*|\{)/.test(glob));
const PATH_GLOBS = "a list of globs that begin with '/' or '**'";

const FIELDS: Record<keyof Attribute, [expected: string, isValid: (value: unknown) => boolean]> = {
  description: ['a string', (value) => typeof value === 'string'],
  kind: [
    `one of ${KINDS.join(', ')}, or a list of them`,
    (value) => [value].flat().every((kind) => KINDS.includes(kind as FileKind)),
  ],
  interpreter: ['a glob or a list of globs', (value) => isStrings([value].flat())],
  paths: [PATH_GLOBS, isPathGlobs],
  exclude: [PATH_GLOBS, isPathGlobs],
  executable: ['true or false', (value) => typeof value === 'boolean'],
  anyOf: ['a list of attributes', Array.isArray],
};

function validate(value: unknown, where: string): Attribute {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new UsageError(`${where}: an attribute must be an object`);
  }
  for (const [key, field] of Object.entries(value)) {
    if (!Object.hasOwn(FIELDS, key)) {
      throw new UsageError(
        `${where}: unknown field '${key}'; the fields are ${Object.keys(FIELDS).join(', ')}`,
      );
    }
    const [expected, isValid] = FIELDS[key as keyof Attribute];
    if (field !== undefined && !isValid(field)) {
      throw new UsageError(`${where}: '${key}' must be ${expected}`);
    }
  }
  (value as Attribute).anyOf?.forEach((inner, i) => validate(inner, `${where}: anyOf[${i}]`));
  return value;
}

function compile({ kind, interpreter, paths, exclude, executable, anyOf }: Attribute): FileTest {
  const tests: FileTest[] = [];
  if (kind) {
    const kinds = [kind].flat();
    tests.push((file) => kinds.includes(file.kind));
  } else if (!anyOf) tests.push((file) => file.kind !== 'symlink');
  if (executable !== undefined) tests.push((file) => file.executable === executable);
  if (interpreter) {
    const matches = globMatcher([interpreter].flat());
    tests.push((file) => file.interpreter !== undefined && matches(file.interpreter));
  }
  if (anyOf) {
    const options = anyOf.map(compile);
    tests.push((file) => options.some((test) => test(file)));
  }
  for (const [globs, wanted] of [[paths, true] as const, [exclude, false] as const]) {
    const matches = globs && globMatcher(globs);
    if (matches) tests.push((file) => matches(file.path) === wanted);
  }
  return (file) => tests.every((test) => test(file));
}

export function compileAttribute(value: unknown, where: string): FileTest {
  const attribute = validate(value, where);
  return Object.assign(compile(attribute), { description: attribute.description });
}

/** Loads the first `NAME.json` of the names from the first of the folders that has one. */
export function loadAttribute(names: readonly string[], folders: readonly string[]): FileTest | undefined {
  const path = folders.flatMap((folder) => names.map((name) => join(folder, `${name}.json`))).find(stat);
  if (path === undefined) return undefined;
  return path.startsWith(`${ownFile('attrs')}/`) ? readOwnAttribute(path) : readAttribute(path);
}

/** Those that come with reqprov do not change while it runs, and each package asks for them all. */
const readOwnAttribute = memoized(readAttribute);

function readAttribute(path: string): FileTest {
  const text = readUserText(path, 'the attribute');
  try {
    return compileAttribute(JSON.parse(text), path);
  } catch (error) {
    throw error instanceof SyntaxError ? new UsageError(`${path}: not JSON: ${causeOf(error)}`) : error;
  }
}
