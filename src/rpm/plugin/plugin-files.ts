/** The two files that make rpmbuild run reqprov. */
import { readFileSync } from 'node:fs';
import { REPLACED_GENERATORS } from '../../languages/conventions.js';
import { DEPENDENCY_TYPES } from '../../model/report.js';
import { shellQuoted } from '../../model/text.js';
import { ownFile } from '../../system/installation.js';

const inMacroFile = (text: string): string => text.replaceAll('\\', '\\\\').replaceAll('%', '%%');

/** The path and text of each file, relative to rpm's folder. */
export function pluginFiles(): [path: string, text: string][] {
  const command = [process.execPath, ownFile('dist/cli.cjs')].map(shellQuoted).join(' ');
  const call = (args: string): string =>
    `%{lua: reqprov = reqprov or dofile(rpm.expand("%_reqprov_generator")); reqprov(${args})}`;
  const unlessDisabled = (args: string): string => `%{!?_reqprov_disable:${call(args)}}`;
  const generator = [
    `%_reqprov_command ${inMacroFile(command)}`,
    `%_reqprov_generator ${inMacroFile(ownFile('share/rpm/generator.lua'))}`,
    `%__reqprov_path ${unlessDisabled('"path"')}`,
    ...DEPENDENCY_TYPES.map((type) => `%__reqprov_${type}(-) ${call(`"${type}", arg`)}`),
  ];
  const heading = "# Written by 'reqprov rpm-setup'. Run that again after moving reqprov or Node.js.";
  const macros = [
    heading,
    '',
    '# As in reqprov.attr, which rpm reads by itself only from its own folder.',
    ...generator,
    '',
    '# Turns off the generators that reqprov replaces. Their .attr files are read later, and would undo anything else.',
    ...REPLACED_GENERATORS.map(
      (name) => `%__${name}_exclude_path ${unlessDisabled(`"exclude_path", "${name}"`)}`,
    ),
    '',
    readFileSync(ownFile('share/rpm/macros.alt'), 'utf8'),
  ];
  return [
    ['fileattrs/reqprov.attr', [heading, ...generator, ''].join('\n')],
    ['macros.d/macros.reqprov', macros.join('\n')],
  ];
}
