/** What a spec's own BuildRequires bring. */
import type { Indexes } from '../../indexes/indexes.js';
import { IMPLIED_COMMANDS } from '../../languages/conventions.js';
import type { Observation } from '../../model/observation.js';
import { COMMAND_FOLDERS, usrTwin } from '../../model/paths.js';
import { warning } from '../../model/diagnostics.js';
import type { Use } from '../../model/use.js';
import type { Resolved } from '../../resolve/resolve.js';
import type { LoadedSpec } from '../subpackages/load-spec.js';
import { Declared } from '../../packages/relations/declared.js';
import { membersOf, parseRpm } from '../../packages/relations/relation.js';
import { Universe } from '../../packages/relations/universe.js';
import type { BuildInstructions } from '../spec/reader.js';
import type { BuildBase } from './base.js';
import { setAside } from './set-aside.js';

const SHOWN_RELATIONS = 10;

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

/** Sets aside the uses that the spec's BuildRequires bring. `lookUp` resolves the paths among those. */
export async function setDeclaredAside(
  results: Resolved,
  { buildRequires: relations, sections, path }: LoadedSpec & BuildInstructions,
  base: BuildBase,
  indexes: Indexes,
  lookUp: (observations: Observation[]) => Promise<Resolved>,
): Promise<Resolved> {
  const named = relations.flatMap(namesIn);
  const declaredPaths = await lookUp(
    named
      .filter((name) => name.startsWith('/'))
      .map((name) => ({ kind: 'path', name, method: '', file: null })),
  );
  const owners = declaredPaths.uses.flatMap(({ owners }) => (owners?.length === 1 ? owners : []));
  const implied = IMPLIED_COMMANDS.filter(([sign]) => named.some((name) => sign.test(name))).flatMap(
    ([, commands]) => commands.map((command) => `/usr/bin/${command}`),
  );
  const direct = new Set([...named, ...owners, ...implied]);
  const { left, unknown } = await indexes.withPackages((sets) => {
    const format = sets.some(({ summary }) => summary.format === 'rpm') ? 'rpm' : 'deb';
    const universe = new Universe(format, sets);
    const { hasCapabilities } = universe.dialect;
    // Debian's indexes know neither rpm's syntax nor what rpm-build brings.
    const own = new Declared(hasCapabilities ? relations : [...named, ...owners], universe);
    const standing = new Declared(hasCapabilities ? [...base.names] : [], universe);
    const left = setAside(results, 'excluded', 'the BuildRequires bring it', (use) => {
      const names = new Set(namesOf(use));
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
    return { left, unknown: hasCapabilities ? own.unknown : named.filter((name) => !isKnown(name)) };
  });

  if (left.uses.length === 0) return left;
  const diagnostics = [...left.diagnostics];
  const warn = (message: string): void => void diagnostics.push(warning(message, path));
  const more = unknown.length > SHOWN_RELATIONS ? ` and ${unknown.length - SHOWN_RELATIONS} more` : '';
  const list = unknown.slice(0, SHOWN_RELATIONS).join(', ') + more;
  if (list) warn(`no index says what these bring: ${list}; name the distribution's repository with --index`);
  if (sections.linesOf('generate_buildrequires').length > 0) {
    warn('what %generate_buildrequires adds is not known');
  }
  return { ...left, diagnostics };
}
