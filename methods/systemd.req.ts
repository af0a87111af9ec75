import { Unit } from '../src/formats/systemd.js';
import { type Context, type Details, type InputFile, defineMethod } from '../src/method.js';
import { groupBy } from '../src/model/collections.js';
import { baseName, tidyPath } from '../src/model/paths.js';
import { compareBytes } from '../src/model/text.js';

/** `system/demo.service`, for the unit and for its drop-ins, in whichever folder they lie. */
const unitOf = ({ path }: InputFile): string => path.replace(/^.*\/systemd\//, '').replace(/\.d\/[^/]*$/, '');

/** Drop-ins come after the unit, in the order of their names. */
function units({ files }: Context): Map<string, InputFile[]> {
  const keyOf = ({ path }: InputFile): string => (path.endsWith('.conf') ? baseName(path) : '');
  return groupBy(
    files.toSorted((a, b) => compareBytes(keyOf(a), keyOf(b))),
    unitOf,
  );
}

export default defineMethod({
  run(file, out, context) {
    out.role('service');
    const unit = new Unit();
    for (const part of context.shared(units).get(unitOf(file))!) unit.add(part.textSync(), part.path);
    const isHere = (one: { file: string }): boolean => one.file === file.path;
    for (const { line, message } of unit.problems.filter(isHere)) out.warn(message, { line });
    const { probed, searchPath, folder } = unit;
    for (const path of unit.environmentFiles) {
      unit.addVariables(context.buildroot.open(path)?.textSync().split('\n') ?? []);
    }
    for (const variable of ['PATH', 'LD_LIBRARY_PATH']) {
      const folders = unit.environment.get(variable)?.split(':');
      if (folders) {
        out.searchPath(
          variable,
          folders.map((one) => (/^\/[^%]*$/.test(one) ? tidyPath(one) : '**')),
        );
      }
    }
    const isConditional = unit.tests.some((value) => !context.isListed(value.replace(/\/$/, '')));
    for (const one of unit.commands.filter(isHere)) {
      const { command, program, line, isOptional } = one;
      const details: Details = {
        line,
        circumstances: isOptional ? ['caught'] : isConditional ? ['if-present'] : [],
        explanation: isOptional ? 'it has the - prefix' : 'the unit runs it',
      };
      if (unit.runsInOwnRoot(one)) {
        out.skip(program, 'excluded', { line, explanation: 'the unit runs in a root of its own' });
      } else if (/[%$]/.test(program)) out.skip(program, 'dynamic', { line });
      else if (searchPath.length > 0 && !program.includes('/')) {
        out.module([{ name: program, files: [program], folders: searchPath }], details);
      } else out.shell(command, { ...details, probed, folder });
    }
  },
});
