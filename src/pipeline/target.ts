import {
  DISTRIBUTION_IDS,
  type Distribution,
  distributionNamed,
  isKindOf,
  parseOsRelease,
} from '../model/distribution.js';
import { UsageError } from '../model/errors.js';
import type { PackageFormat } from '../model/package.js';
import { suggestion } from '../model/suggestion.js';
import { readRegularText, userFolder } from '../system/files.js';
import { Tree } from '../system/tree.js';
import type { AnalyzeOptions } from './options.js';

const INDEXES_OF_ROOT = /^(?:dpkg|rpm|apt|dnf|zypper)$/;
const DATABASES = ['/var/lib/dpkg/status', '/var/lib/rpm', '/usr/lib/sysimage/rpm'];

/** A package whose commands are resolved by a system's own packages is taken to be for that system. */
export function targetOf(
  { distro, root = '/', indexes, packageFormat }: AnalyzeOptions,
  warn: (message: string) => void,
): Distribution | undefined {
  if (distro !== undefined) {
    if (!/^[\w.-]+$/.test(distro)) {
      throw new UsageError(`--distro takes an ID of os-release, such as debian or fedora, not '${distro}'`);
    }
    const advice = !DISTRIBUTION_IDS.includes(distro.toLowerCase()) && suggestion(distro, DISTRIBUTION_IDS);
    if (advice) warn(`--distro ${distro} is no distribution that reqprov knows${advice}`);
    return distributionNamed(distro);
  }
  const host = new Tree(userFolder(root, 'the root'));
  const isOfRoot = (name: string): boolean =>
    INDEXES_OF_ROOT.test(name) || (name === 'auto' && DATABASES.some((path) => host.find(path)));
  if (!(indexes?.length ? indexes : ['auto']).some(isOfRoot)) return undefined;
  const found = host.find('/etc/os-release') ?? host.find('/usr/lib/os-release');
  const system = found?.stats.isFile()
    ? parseOsRelease(readRegularText(host.diskPath(found.path)))
    : undefined;
  // An rpm is not for the Debian system on which it is looked at, nor the other way round.
  return system && packageFormat && isKindOf(system, 'debian') !== (packageFormat === 'deb')
    ? undefined
    : system;
}

/** A warning, if the names would be those of another family of distributions. */
export function mismatchOf(
  distro: string | undefined,
  formats: readonly PackageFormat[],
): string | undefined {
  if (distro === undefined || !DISTRIBUTION_IDS.includes(distro.toLowerCase())) return undefined;
  const other = formats.find(
    (format) => (format === 'deb') !== isKindOf(distributionNamed(distro), 'debian'),
  );
  return (
    other &&
    `--distro ${distro} does not fit the index, whose names are those of ${other} packages; name that distribution's repository with --index`
  );
}
