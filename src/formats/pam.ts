/** The modules that a file of pam.d(5) loads. */
import { type Problem, quoted } from '../model/errors.js';
import { logicalLines } from './lines.js';

const RULE = /^(-?)(?:account|auth|password|session)\s+(\[[^\]]*\]|\w+(?=\s))\s*(\S+)/i;

/**
 * A module `isOptional` if a `-` before the type keeps PAM from complaining that it is missing, and `mayFail` if
 * its control is `optional`.
 */
export function parsePam(text: string): {
  modules: { name: string; line: number; isOptional: boolean; mayFail: boolean }[];
  problems: Problem[];
} {
  const result: ReturnType<typeof parsePam> = { modules: [], problems: [] };
  for (const [content, line] of logicalLines(text.replace(/#.*/g, ''), ' ')) {
    const [, dash, control = '', name] = RULE.exec(content) ?? [];
    if (content.startsWith('@include') || /^(?:include|substack)$/i.test(control)) continue;
    if (name) {
      result.modules.push({ name, line, isOptional: dash === '-', mayFail: /^optional$/i.test(control) });
    } else {
      result.problems.push({
        line,
        message: `expected a type, a control and a module, found ${quoted(content)}`,
      });
    }
  }
  return result;
}
