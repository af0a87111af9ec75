/** The patterns of `--exclude`. */
import { alternativesOf } from '../model/dependency.js';
import { UsageError, causeOf } from '../model/errors.js';
import type { Finding } from '../model/report.js';
import { escapeRegExp } from '../model/text.js';

export type Exclusion = (use: Pick<Finding, 'dependency' | 'command' | 'owners'>) => boolean;

/** A name such as libstdc++6 is no regular expression, and stands for itself. */
function compile(pattern: string | RegExp): RegExp {
  try {
    return new RegExp(pattern, typeof pattern === 'string' ? '' : pattern.flags.replace(/[gy]/g, ''));
  } catch (error) {
    if (/^\w[\w./-]*\+\+[\w.+-]*(?: \(.*\))?$/.test(`${pattern}`)) {
      return new RegExp(escapeRegExp(`${pattern}`));
    }
    throw new UsageError(`--exclude: ${causeOf(error)}`);
  }
}

function compileExclude(pattern: string | RegExp): RegExp {
  const compiled = compile(pattern);
  if (compiled.test('')) {
    throw new UsageError(`--exclude '${pattern}' matches the empty string, and so would hide everything`);
  }
  return compiled;
}

/** Returns a test of whether any pattern matches a text, or is that very text. */
export function excludeMatcher(given: readonly (string | RegExp)[]): (text: string) => boolean {
  const patterns = given.map(compileExclude);
  return (text) => patterns.some((pattern) => pattern.test(text)) || given.includes(text);
}

/** Tests the dependency and each of its alternatives. `byName` also tests the whole name of the command and its package. */
export function exclusionOf(given: readonly (string | RegExp)[], byName: boolean): Exclusion {
  if (given.length === 0) return () => false;
  const [matches, patterns] = [excludeMatcher(given), byName ? given.map(compileExclude) : []];
  const isNamed = (name = ''): boolean =>
    name !== '' && patterns.some((pattern) => pattern.exec(name)?.[0] === name);
  return ({ dependency, command, owners = [] }) =>
    [dependency, ...alternativesOf(dependency)].some(matches) ||
    isNamed(command) ||
    (owners.length === 1 && isNamed(owners[0]));
}
