import { quoted } from '../../model/errors.js';
import type { Script } from './tree.js';

/** A reason may follow the names, after `--` or `#`. */
const DIRECTIVE = /#[ \t]*reqprov[ \t]*:[ \t]*([^\s#]*)(.*?)(?=#|\s--|$)/gi;

/** Enters the comment in the script if it is `# reqprov: ignore|optional|require NAME...`. */
export function readDirectives(script: Script, comment: string, line: number): void {
  for (const [, word = '', rest = ''] of comment.matchAll(DIRECTIVE)) {
    const verb = word.toLowerCase();
    const names = rest.split(/[\s,]+/).filter(Boolean);
    if (verb !== 'ignore' && verb !== 'optional' && verb !== 'require') {
      script.warnings.push({
        line,
        message: `unknown directive ${quoted(word)}; use ignore, optional or require`,
      });
    } else if (names.length === 0) {
      script.warnings.push({ line, message: `the directive '${verb}' names no command` });
    } else for (const name of names) script.directives.push({ verb, name, line });
  }
}
