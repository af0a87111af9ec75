/**
 * What the system says of itself. Each answer is the target's, and beside it an unknown one that is marked foreign:
 * a branch that only the second can take is another system's.
 */
import { type Distribution, isKindOf } from '../../../model/distribution.js';
import {
  DISTRIBUTION_NAMES,
  LONG_UNAME,
  OSTYPE,
  OS_RELEASE,
  OTHER_KERNELS_FILE,
  OWN_RELEASE_FILE,
  RELEASE_FILE,
  RELEASE_OWNERS,
  UNAME,
} from '../knowledge/systems.js';
import { type Outcome, type State, assign, restricted } from '../state/state.js';
import { ANYTHING, Flag, Restriction, UNKNOWN, type Values, valueOf } from '../state/values.js';

const ANY_DISTRIBUTION: Values = [valueOf(UNKNOWN, Restriction.distribution)];

function answer(text: string | undefined): Values {
  return text === undefined
    ? ANY_DISTRIBUTION
    : [valueOf(text, Flag.none), valueOf(UNKNOWN, Restriction.foreign)];
}

export const OSTYPE_VALUES = answer(OSTYPE);

function namesOf({ id }: Distribution): readonly [name: string, distributor: string] {
  const capital = id.charAt(0).toUpperCase() + id.slice(1);
  return (Object.hasOwn(DISTRIBUTION_NAMES, id) && DISTRIBUTION_NAMES[id]) || [capital, capital];
}

function fieldsOf(target: Distribution | undefined): Record<string, string | undefined> {
  return { NAME: target && namesOf(target)[0], ID: target?.id, ID_LIKE: target?.like.join(' ') };
}

/** The lines of os-release that name the distribution. */
export function osRelease(target: Distribution | undefined): Values {
  const lines = Object.entries(fieldsOf(target)).map(([name, text]) =>
    text?.includes(' ') ? `${name}="${text}"` : `${name}=${text}`,
  );
  return answer(target && lines.filter((line) => !line.endsWith('=')).join('\n'));
}

export function withOsRelease(entry: State, target: Distribution | undefined): State {
  let state = entry;
  for (const [name, text] of Object.entries(fieldsOf(target))) state = assign(state, name, answer(text));
  for (const name of ['PRETTY_NAME', 'VERSION', 'VERSION_ID', 'VERSION_CODENAME']) {
    state = assign(state, name, ANYTHING);
  }
  return state;
}

/** What a program prints, if that names the kernel or the distribution. */
export function systemAnswer(
  program: string,
  args: readonly string[],
  target: Distribution | undefined,
): Values | undefined {
  const options = args.join(' ');
  if (program === 'uname') {
    if (Object.hasOwn(UNAME, options)) return answer(UNAME[options]);
    return args.some((arg) => LONG_UNAME.test(arg)) ? answer(`${UNAME['']} ${UNKNOWN}`) : undefined;
  }
  const letters = [...options.replace(/--(\w)\w+/g, '$1').replace(/[- ]/g, '')].sort().join('');
  if (letters !== 'is' && letters !== 'i') return undefined;
  return answer(target && (letters === 'i' ? 'Distributor ID:\t' : '') + namesOf(target)[1]);
}

/** Marks the sides of a test of a file that tells systems apart. */
export function bySystem(path: string, outcome: Outcome, target: Distribution | undefined): Outcome {
  const { ok, fail } = outcome;
  if (OTHER_KERNELS_FILE.test(path)) return { ok: restricted(ok, Restriction.foreign), fail };
  if (OS_RELEASE.test(path)) {
    return { ok, fail: restricted(fail, target ? Restriction.foreign : Restriction.distribution) };
  }
  const name = RELEASE_FILE.exec(path)?.[1]?.toLowerCase();
  if (name === undefined) return outcome;
  const owners = Object.hasOwn(RELEASE_OWNERS, name) ? RELEASE_OWNERS[name]! : [name];
  if (!target) {
    return { ok: restricted(ok, Restriction.distribution), fail: restricted(fail, Restriction.distribution) };
  }
  const exists = OWN_RELEASE_FILE.test(name)
    ? target.id === name
    : owners.some((family) => isKindOf(target, family));
  return exists
    ? { ok, fail: restricted(fail, Restriction.foreign) }
    : { ok: restricted(ok, Restriction.foreign), fail };
}

/** A test for one of these asks which system it is, which is settled at that line. */
export const isFileOfSystem = (path: string): boolean => OS_RELEASE.test(path) || RELEASE_FILE.test(path);
