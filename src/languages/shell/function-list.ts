/** `.provides.sh`: the shell functions that the scripts of a folder may call. */
import type { InputFile } from '../../method.js';
import { type Problem, quoted } from '../../model/errors.js';

export const FUNCTION_LIST = '.provides.sh';
export const FUNCTION_LIST_HEADER = '# shell functions provides list';

export interface FunctionList {
  /** The line of each name. */
  functions: Map<string, number>;
  problems: Problem[];
}

/** Undefined if the file does not begin as such a list must. */
export function readFunctionList(file: Pick<InputFile, 'textSync'>): FunctionList | undefined {
  const text = file.textSync();
  if (!text.startsWith(FUNCTION_LIST_HEADER)) return undefined;
  const list: FunctionList = { functions: new Map(), problems: [] };
  text.split('\n').forEach((raw, index) => {
    const name = raw.replace(/(?:^|\s)#.*/s, '').trim();
    if (/^[\w.:+@-]+$/.test(name)) list.functions.set(name, index + 1);
    else if (name) list.problems.push({ line: index + 1, message: `${quoted(name)} is no function name` });
  });
  return list;
}
