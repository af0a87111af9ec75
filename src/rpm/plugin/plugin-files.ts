/** The two files that make rpmbuild run reqprov. */
import { readFileSync } from 'node:fs';
import { REPLACED_GENERATORS } from '../../languages/conventions.js';
import { DEPENDENCY_TYPES } from '../../model/report.js';
import { shellQuoted } from '../../model/text.js';
import { ownFile } from '../../system/installation.js';
import { startEngine } from '../macros/startup.js';

const inMacroFile = (text: string): string => text.replaceAll('\\', '\\\\').replaceAll('%', '%%');

/** Relative to rpm's folder. */
export const PLUGIN_FILES = ['fileattrs/reqprov.attr', 'macros.d/macros.reqprov'] as const;

/** With reqprov gone, every call gives nothing, and so rpm's own generators run. */
const GONE =
  'function() io.stderr:write("reqprov: warning: reqprov is gone, so the generators of rpm run instead; delete reqprov.attr and macros.reqprov" .. string.char(10)) return function() end end';

const hostHas = (macro: string): boolean =>
  startEngine({}).table.get(macro)?.body.includes('_findreq_sed') === false;

/** The path and text of each file. */
export function pluginFiles(policy: string | undefined): [path: string, text: string][] {
  const command = [process.execPath, ownFile('dist/cli.cjs')].map(shellQuoted).join(' ');
  const call = (args: string): string =>
    `%{lua: reqprov = reqprov or (loadfile(rpm.expand("%_reqprov_generator")) or ${GONE})(); reqprov(${args})}`;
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
    ...[...REPLACED_GENERATORS.keys()].map(
      (name) => `%__${name}_exclude_path ${unlessDisabled(`"exclude_path", "${name}"`)}`,
    ),
    '',
    '# rpm expands this once a build, also if AutoReqProv lets it call no generator.',
    `%__check_files ${unlessDisabled('"finish"')}%{_rpmconfigdir}/check-files %{buildroot}`,
    '',
    ...(policy ? [`%_reqprov_policy ${policy}`, ''] : []),
    readFileSync(ownFile('share/rpm/macros.alt'), 'utf8'),
    ...(hostHas('filter_from_requires') ? [] : [readFileSync(ownFile('share/rpm/macros.filters'), 'utf8')]),
  ];
  return [
    [PLUGIN_FILES[0], [heading, ...generator, ''].join('\n')],
    [PLUGIN_FILES[1], macros.join('\n')],
  ];
}
