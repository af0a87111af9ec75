/** What a spec's own BuildRequires bring. */
import type { Observation } from '../../model/observation.js';
import { COMMAND_FOLDERS, usrTwin } from '../../model/paths.js';
import type { Results } from '../../model/report.js';
import type { Use } from '../../model/use.js';
import type { Analysis } from '../../pipeline/analysis.js';
import type { LoadedSpec } from '../subpackages/spec-scan.js';
import { Declared } from '../../packages/relations/declared.js';
import { membersOf, parseRpm } from '../../packages/relations/relation.js';
import { Universe } from '../../packages/relations/universe.js';
import type { BuildInstructions } from '../spec/reader.js';
import type { BuildBase } from './base.js';
import { setAside } from './set-aside.js';

const SHOWN_RELATIONS = 10;

/** Whatever provides one of these needs the command, even if no index says so. */
const IMPLIED_COMMANDS: [RegExp, string[]][] = [
  [/^pkgconfig(?:\(|$)/, ['pkg-config', 'pkgconf']],
  [/^perl\(/, ['perl']],
  [/^python3(?:dist\(|-devel$)/, ['python3']],
  [/^cmake\(/, ['cmake']],
  [/^rubygem\(/, ['ruby', 'gem']],
];

const namesIn = (text: string): string[] => {
  const relation = parseRpm(text);
  return relation ? membersOf(relation).map(({ name }) => name) : [];
};

/** All that a relation may name to have it installed. */
function namesOf({ dependency, command, path, owners = [], facts }: Use): string[] {
  const paths =
    command && !command.includes('/') ? COMMAND_FOLDERS.map((folder) => `${folder}/${command}`) : [];
  const named = [command, path, path && usrTwin(path)].filter((name) => name !== undefined);
  return [...namesIn(dependency), ...owners, ...(facts?.otherOwners ?? []), ...paths, ...named];
}

async function ownersOf(analysis: Analysis, paths: readonly string[]): Promise<string[]> {
  const asked = paths.map((name): Observation => ({
    kind: 'path',
    name,
    type: 'requires',
    method: '',
    file: null,
  }));
  return (await analysis.resolve(asked)).findings.flatMap(({ owners }) =>
    owners?.length === 1 ? owners : [],
  );
}

/** Sets aside the findings that the spec's BuildRequires bring. */
export async function setDeclaredAside(
  analysis: Analysis,
  results: Results,
  { buildRequires: relations, sections, path }: LoadedSpec & BuildInstructions,
  base: BuildBase,
): Promise<void> {
  const named = relations.flatMap(namesIn);
  const owners = await ownersOf(
    analysis,
    named.filter((name) => name.startsWith('/')),
  );
  const implied = IMPLIED_COMMANDS.filter(([sign]) => named.some((name) => sign.test(name))).flatMap(
    ([, commands]) => commands.map((command) => `/usr/bin/${command}`),
  );
  const direct = new Set([...named, ...owners, ...implied]);
  const unknown = await analysis.indexes.withPackages((sets) => {
    const format = sets.some(({ summary }) => summary.format === 'rpm') ? 'rpm' : 'deb';
    const universe = new Universe(format, sets);
    const { hasCapabilities } = universe.dialect;
    // Debian's indexes know neither rpm's syntax nor what rpm-build brings.
    const own = new Declared(hasCapabilities ? relations : [...named, ...owners], universe);
    const standing = new Declared(hasCapabilities ? [...base.names] : [], universe);
    setAside(results, 'excluded', 'the BuildRequires bring it', (finding) => {
      const names = new Set(namesOf(finding));
      for (const name of [...names]) {
        universe.satisfiers({ name }).forEach((record) => names.add(record.name));
      }
      return (
        [...names].some((name) => direct.has(name)) ||
        own.namesAny(names) ||
        (own.bringerOf(names) ?? standing.bringerOf(names)) !== undefined
      );
    });
    const isKnown = (name: string): boolean =>
      universe.satisfiers({ name }).length + universe.ownersOf(name).length > 0;
    return hasCapabilities ? own.unknown : named.filter((name) => !isKnown(name));
  });

  if (results.findings.length === 0) return;
  const warn = (message: string): void =>
    void results.diagnostics.push({ level: 'warning', method: null, file: path, message });
  const more = unknown.length > SHOWN_RELATIONS ? ` and ${unknown.length - SHOWN_RELATIONS} more` : '';
  const list = unknown.slice(0, SHOWN_RELATIONS).join(', ') + more;
  if (list) warn(`no index says what these bring: ${list}; name the distribution's repository with --index`);
  if (sections.linesOf('generate_buildrequires').length > 0) {
    warn('what %generate_buildrequires adds is not known');
  }
}
