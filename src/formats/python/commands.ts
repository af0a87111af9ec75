/** The programs that Python code runs or looks for, where they are written out. */
import type { EmbeddedCommand } from '../../model/embedded-command.js';
import { HOLE } from '../../model/text.js';
import { type Statement, itemsAt } from './statements.js';

export const CALL =
  /(?<![\w.])((?:\w+\.)*)(run|call|check_call|check_output|Popen|getoutput|getstatusoutput|create_subprocess_exec|create_subprocess_shell|system|popen|exec[lv]p?e?|spawn[lv]p?e?|which|find_executable)\s*\(/g;
const MODULES: [module: RegExp, functions: RegExp][] = [
  [/^subprocess$/, /^(?:run|call|check_|Popen|get)/],
  [/^asyncio(?:\.subprocess)?$/, /^create_/],
  [/^os$/, /^(?:system|popen|exec|spawn)/],
  [/^(?:shutil|(?:distutils\.)?spawn)$/, /^(?:which|find_executable)$/],
];
const TAKES_CODE = /^(?:system|popen|get|create_subprocess_shell)/;

export function isCommandFunction(module: string, name: string): boolean {
  return MODULES.some(([modules, functions]) => modules.test(module) && functions.test(name));
}

/** The text of an expression that begins with a string. What is filled in or added becomes a hole. */
export function textOf({ strings }: Statement, expression: string): string | undefined {
  const [, numbers, rest = ''] = /^\(?\s*((?:"\d+"\s*)+)\)?\s*(.*)$/s.exec(expression) ?? [];
  if (numbers === undefined || /^(?:if\b|\.join)/.test(rest)) return undefined;
  const text = numbers
    .match(/\d+/g)!
    .map((number) => {
      const { prefix, body } = strings[Number(number)]!;
      const plain = /r/i.test(prefix)
        ? body
        : body.replace(
            /\\([^])/g,
            (all, char: string) =>
              ({ n: '\n', t: '\t', '\n': '', '\\': '\\', '"': '"', "'": "'" })[char] ?? all,
          );
      return /f/i.test(prefix) || rest.startsWith('.format')
        ? plain.replace(/\{\{|\}\}|\{[^{}]*\}/g, (field) =>
            /^(?:\{\{|\}\})$/.test(field) ? field[0]! : HOLE,
          )
        : plain;
    })
    .join('');
  if (rest.startsWith('%')) {
    return text.replace(/%(?:\(\w+\))?[-\d.]*[a-z%]/g, (field) => (field === '%%' ? '%' : HOLE));
  }
  return rest === '' || /^\.(?:format|split)\(/.test(rest) ? text : text + HOLE;
}

function argvOf(statement: Statement, expression: string): string[] | undefined {
  if (/^[[(]/.test(expression) && !/\bfor\b/.test(expression)) {
    return itemsAt(expression, 1).map((item) => textOf(statement, item) ?? HOLE);
  }
  const split =
    /^shlex\.split\((.*)\)$/s.exec(expression)?.[1] ??
    (expression.endsWith('.split()') ? expression : undefined);
  const text = textOf(statement, split ?? expression);
  return text === undefined ? undefined : split === undefined ? [text] : text.trim().split(/\s+/);
}

/** What a call of the function runs. `items` are its arguments, and `lists` the variables that hold a command. */
export function commandOf(
  statement: Statement,
  name: string,
  items: string[],
  lists: ReadonlyMap<string, [Statement, string]>,
): EmbeddedCommand | undefined {
  const args = name.startsWith('spawn') ? items.slice(1) : items;
  const given = (args[0] ?? '').replace(/^args\s*=\s*/, '');
  const [source, first] = lists.get(given) ?? [statement, given];
  if (TAKES_CODE.test(name) || args.some((arg) => /^shell\s*=\s*True$/.test(arg))) {
    const code = textOf(source, first) ?? argvOf(source, first)?.[0];
    return code === undefined ? undefined : { code };
  }
  let argv: string[] | undefined;
  if (name === 'create_subprocess_exec') argv = args.map((arg) => textOf(statement, arg) ?? HOLE);
  else if (/^(?:exec|spawn)/.test(name)) {
    const rest = /^(?:exec|spawn)l/.test(name)
      ? args.slice(1).map((arg) => textOf(statement, arg) ?? HOLE)
      : argvOf(statement, args[1] ?? '');
    argv = [textOf(source, first) ?? HOLE, ...(rest?.slice(1) ?? [])];
  } else argv = argvOf(source, first);
  return argv?.length ? { argv } : undefined;
}
