/** From findings to the relations that Debian's policies, and lintian, want to see for them. */
import { wordSet } from '../../model/collections.js';
import { alternativesOf, parseSimple } from '../../model/dependency.js';
import { relationName } from '../../model/package.js';
import type { Finding } from '../../model/report.js';
import { publicName } from './deb.js';
import type { Universe } from './universe.js';

export type Named = Pick<Finding, 'dependency' | 'path' | 'via' | 'owners' | 'satisfiedBy'>;

/** Debian policy 5.6.1. */
const PACKAGE_NAME = /^[a-z0-9][a-z0-9+.-]+$/;
const OPERATORS: Record<string, string> = { '<': '<<', '>': '>>' };

/** Debian policy 11.6: every mail server has these, and the relation names the default one first. */
const MAIL_SERVER = /^\/usr\/(?:s?bin|lib)\/(?:sendmail|newaliases|mailq)$/;

/** Among equals, the providers that packages customarily name. */
const USUAL = wordSet('lynx netcat-openbsd openssh-client xterm');

/** A dependency that a plug-in gave as a package's name, in Debian's spelling. */
function asPackage(text: string): string | undefined {
  const { name = '', operator, version } = parseSimple(text) ?? {};
  if (!PACKAGE_NAME.test(name) || /\.so(?:\.|$)/.test(name)) return undefined;
  return operator ? `${publicName(name)} (${OPERATORS[operator] ?? operator} ${version})` : publicName(name);
}

/** The packages of which one is needed; none if nothing is. Undefined if it cannot be said. */
function packagesFor(finding: Named, universe: Universe): string[] | undefined {
  if (finding.satisfiedBy) return [finding.satisfiedBy];
  if (finding.via === 'buildroot') return [];
  const members = finding.owners?.map(publicName) ?? alternativesOf(finding.dependency).map(asPackage);
  if (members.includes(undefined)) return undefined;
  const servers = MAIL_SERVER.test(finding.path ?? '')
    ? universe.satisfiers({ name: 'mail-transport-agent' })
    : [];
  return servers.some(({ name }) => members.includes(name))
    ? ['default-mta', 'mail-transport-agent']
    : (members as string[]);
}

/** The alternatives for the findings of one dependency: `(a or b)` has one finding for each member. */
export function clauseOf(findings: readonly Named[], universe: Universe): string[] | undefined {
  const members = alternativesOf(findings[0]!.dependency);
  const position = ({ path = '', owners = [] }: Named): number =>
    members.findIndex((member) => member === path || owners.includes(member));
  const mapped = findings
    .toSorted((a, b) => position(a) - position(b))
    .map((one) => packagesFor(one, universe));
  if (mapped.every((packages) => packages === undefined)) return undefined;
  if (mapped.some((packages) => packages?.length === 0)) return [];
  return [...new Set(mapped.flatMap((packages) => packages ?? []))];
}

/** Debian policy 7.5: a real package comes before a virtual one, so that apt knows what to choose. */
export function withRealPackageFirst(clause: readonly string[], universe: Universe): string[] {
  const name = relationName(clause[0]!, 'deb');
  const providers = [...new Set(universe.satisfiers({ name }).map((record) => record.name))].filter(
    (other) => other !== name,
  );
  // A real package of the name may only stand for a choice among its providers, as gnuplot does.
  const standsFor =
    providers.length > 1 && providers.find((other) => universe.dependenciesOf(name).includes(other));
  const real =
    universe.packages(name).length > 0
      ? standsFor
      : !name.startsWith('default-') && (providers.find((other) => USUAL.has(other)) ?? providers[0]);
  return [...new Set(real ? [real, ...clause] : clause)];
}
