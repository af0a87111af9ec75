/** The variables along which programs and libraries are searched. */
import { tidyPath } from '../../../model/paths.js';
import { SEARCH_PATH } from '../knowledge/variables.js';
import { type Arguments, type Values, asScalar, isKnown } from '../state/values.js';
import type { Executor } from './executor.js';

/** `spelling` is the value as it is written. It tells the variable's old value from another that is not known. */
export function noteSearchPath({ records }: Executor, name: string, values: Values, spelling: string): void {
  const hasOthers = /[$`]/.test(spelling.replace(new RegExp(`\\$\\{?${name}\\b`, 'g'), ''));
  for (const part of values.flatMap((value) => asScalar(value).text.split(':'))) {
    const end = part.replace(/^.*[\uf8f0\uf8f1]/s, '');
    if (isKnown(part) && part.startsWith('/')) records.addSearchPath(name, tidyPath(part));
    else if (end !== '' || (hasOthers && part !== '')) {
      records.addSearchPath(name, `**${tidyPath(`/${end}`).replace(/^\/$/, '')}`);
    }
  }
}

/** For `env NAME=VALUE` and its kin. */
export function noteSearchPathArguments(executor: Executor, args: Arguments): void {
  for (const values of args) {
    const [name = ''] = values[0]!.text.split('=', 1);
    if (!SEARCH_PATH.test(name)) continue;
    const own = values.map((value) => ({ ...value, text: value.text.slice(name.length + 1) }));
    noteSearchPath(executor, name, own, '');
  }
}
