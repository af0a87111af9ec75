import { type Need, RPM_BASE, type Subject } from '../subject.js';
import { type Kind, about, doubting } from './kind.js';

const LEVELS = { core: 'error', feature: 'warning', optional: 'note' } as const;

function doubtOf(
  { cover, isForeign, names, doubt }: Need,
  { hard, world, inspection }: Subject,
): string | undefined {
  const { format, record } = inspection;
  if (isForeign) return `but no index of ${format} packages was asked: name one with --index`;
  if (cover.is === 'possible') return `${cover.by} does, but it is only one of several alternatives`;
  const [unknown] = world.universe.repositories.length > 0 ? [] : hard.unknown;
  if (unknown) return `but ${unknown} may: no index knows what it depends on. Name a repository with --index`;
  if (doubt) return `but ${doubt}`;
  if (inspection.hosts.some((host) => names.has(host))) {
    return 'but the package plugs into it, and is used where it is installed';
  }
  if (names.has('systemd-sysv')) return 'but every system that boots has one of them';
  if ([...names].some((name) => world.universe.packages(name)[0]?.priority === 'required')) {
    return 'but its priority is required, so that nearly every system has it';
  }
  // The package is then a part of the other, and a relation back would make a circle.
  const user = [...names].find((name) => world.universe.dependenciesOf(name).includes(record.name));
  return user && `but ${user} depends on this package, and may be the only way to get it`;
}

export const missing: Kind = {
  name: 'missing',
  summary: 'The package needs it, and neither declares it nor gets it through a dependency.',
  find: (subject) =>
    subject.needs
      .filter(({ cover, isKnown }) => isKnown && (cover.is === 'absent' || cover.is === 'possible'))
      .map((need) => {
        const found = about(need, LEVELS[need.need], 'and no dependency is sure to bring it', [
          subject.lineFor(need),
        ]);
        if (subject.inspection.format === 'deb' || ![...need.names].some((name) => RPM_BASE.has(name))) {
          return doubting(found, doubtOf(need, subject));
        }
        // While a system is first installed, only a relation puts even these before a scriptlet.
        return doubting(
          need.scriptlet ? found : { ...found, level: 'note' },
          'but every running system has it',
        );
      }),
};
