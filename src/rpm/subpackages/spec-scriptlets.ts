import type { Messages } from '../../model/diagnostics.js';
import { baseName } from '../../model/paths.js';
import { HOLE } from '../../model/text.js';
import { UNEXPANDED } from '../spec/file-list.js';
import type { SpecLine } from '../spec/lines.js';
import type { Scriptlet as SpecScriptlet } from '../spec/reader.js';
import type { Scriptlet } from '../../core/scriptlets.js';
import type { Subpackage } from './subpackages.js';

/** A macro that was not defined would be a syntax error or a false command. */
const UNEXPANDED_LINE = new RegExp(`^\\s*(?:${UNEXPANDED.source})`);

/** The lines as a shell may read them. `warnsOfHoles` is for every line with a command's output in it. */
export function shellLinesOf(
  messages: Messages,
  lines: readonly SpecLine[],
  specPath: string,
  warnsOfHoles: boolean,
): string[] {
  return lines.map(({ text, line }, i) => {
    const macro = lines[i - 1]?.text.endsWith('\\') ? undefined : UNEXPANDED_LINE.exec(text)?.[0];
    if (macro) {
      messages.warn(`the macro ${macro.trim()} is not defined, so what it runs is not known`, specPath, line);
    }
    if (warnsOfHoles && text.includes(HOLE)) {
      messages.warn('the line depends on a command that runs only with --allow-shell', specPath, line);
    }
    return macro ? `:${text.slice(macro.length).replace(/^\S*/, '')}` : text;
  });
}

/** Those of the packages that have any method for requirements. */
export function specScriptlets(
  messages: Messages,
  subpackages: readonly Subpackage[],
  specPath: string,
): Scriptlet[] {
  const scriptletOf = (name: string, { section, interpreter: command, lines }: SpecScriptlet): Scriptlet => {
    const interpreter = baseName(command.split(' ')[0]!);
    const texts = /sh$/.test(interpreter)
      ? shellLinesOf(messages, lines, specPath, true)
      : lines.map(({ text }) => text);
    const scriptlet = section === 'verifyscript' ? 'verify' : section;
    return {
      name: scriptlet,
      label: specPath,
      source: { text: texts.join('\n'), interpreter },
      placeOf: (line = 1) => ({
        file: specPath,
        line: lines[Math.min(line, lines.length) - 1]?.line,
        scriptlet,
        package: name,
      }),
    };
  };
  return subpackages
    .filter(({ methods }) => [...methods].some((id) => id.endsWith('.req')))
    .flatMap(({ name, spec }) => spec.scriptlets.map((scriptlet) => scriptletOf(name, scriptlet)));
}
