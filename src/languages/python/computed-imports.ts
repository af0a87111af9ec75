/** `importlib.import_module` and `__import__`. */
import { HOLE } from '../../model/text.js';
import type { FlowState } from '../flow/walk.js';
import { type Statement, itemsAt } from './statements.js';
import { LATER, type Values } from './values.js';

export interface ComputedImport {
  name: string;
  level: number;
  /** Set if `name` is a package, of whose modules one is loaded, or in a loop each. */
  members: 'one' | 'each' | undefined;
}

const CALL = /\b(?:import_module|__import__)\s*\(/;

export function computedImport(
  statement: Statement,
  { isInLoop }: FlowState,
  values: Values,
): ComputedImport | undefined {
  const call = CALL.exec(statement.code);
  if (!call) return undefined;
  const [first = '', second = ''] = itemsAt(statement.code, call.index + call[0].length);
  const textOf = (expression: string): string =>
    `${values.of(statement, expression)}`.replace(LATER, (_, name: string) =>
      name.startsWith('__') ? '' : HOLE,
    );
  let text = textOf(first);
  const anchor = /^[\w.]+$/.exec(textOf(second.replace(/^package\s*=\s*/, '')))?.[0];
  if (anchor && /^\.[^.]/.test(text)) text = anchor + text;
  const [, dots, name, hole] = new RegExp(`^(\\.*)([\\w.]*?)(\\.?(?<=\\.)${HOLE})?$`).exec(text) ?? [];
  if (name === undefined || (name === '' && dots === '')) return undefined;
  return {
    name,
    level: dots!.length,
    members: hole === undefined ? undefined : isInLoop || /\bfor\b/.test(statement.code) ? 'each' : 'one',
  };
}
