/** `importlib.import_module` and `__import__`. */
import { HOLE } from '../../model/text.js';
import { textOf } from './commands.js';
import { type Statement, itemsAt } from './statements.js';

export interface ComputedImport {
  name: string;
  level: number;
  /** Set if `name` is a package, of whose modules one is loaded, or in a loop each. */
  members: 'one' | 'each' | undefined;
}

const CALL = /\b(?:import_module|__import__)\s*\(/;
const OWN_PACKAGE = /^__(?:name|package)__\s*\+\s*/;

function isInLoop(statements: readonly Statement[], at: number): boolean {
  for (let i = at - 1, { indent } = statements[at]!; i >= 0 && indent > 0; i--) {
    const { code } = statements[i]!;
    if (statements[i]!.indent >= indent) continue;
    if (/^(?:for|def)\b/.test(code)) return code.startsWith('for');
    indent = statements[i]!.indent;
  }
  return /\bfor\b/.test(statements[at]!.code);
}

/** `variables` has the statement and the expression that last set each. */
export function computedImport(
  statements: readonly Statement[],
  at: number,
  variables: ReadonlyMap<string, [Statement, string]>,
): ComputedImport | undefined {
  const statement = statements[at]!;
  const call = CALL.exec(statement.code);
  if (!call) return undefined;
  const [first = '', second = ''] = itemsAt(statement.code, call.index + call[0].length);
  const [source, expression] = variables.get(first) ?? [statement, first];
  let text = textOf(source, expression.replace(OWN_PACKAGE, '')) ?? '';
  if (/^\{__(?:name|package)__\}/.test(source.strings[Number(/\d+/.exec(expression))]?.body ?? '')) {
    text = text.slice(1);
  }
  const anchor = textOf(statement, second.replace(/^package\s*=\s*/, ''));
  if (anchor && /^\.[^.]/.test(text)) text = anchor + text;
  const [, dots, name, hole] = new RegExp(`^(\\.*)([\\w.]*?)(\\.?(?<=\\.)${HOLE})?$`).exec(text) ?? [];
  if (name === undefined || (name === '' && dots === '')) return undefined;
  return {
    name,
    level: dots!.length,
    members: hole === undefined ? undefined : isInLoop(statements, at) ? 'each' : 'one',
  };
}
