import { groupBy } from '../../model/collections.js';
import { type Distribution, isKindOf } from '../../model/distribution.js';
import type { PerlLoad } from './module.js';

/** Perl's order: 1.10 is 1.100 and comes before 1.9, while 1.2.3 has three parts. */
function numericVersion(version: string): number {
  const parts = version.replaceAll('_', '').split('.');
  return parts.length > 2
    ? parts.reduce((sum, part, i) => sum + Number(part) / 1000 ** i, 0)
    : Number(parts.join('.'));
}

/** Each load with the highest version that the file asks of its module. Weak loads of a hard module are dropped. */
export function strongestLoads(loads: readonly PerlLoad[]): PerlLoad[] {
  return [...groupBy(loads, (load) => load.name).values()].flatMap((group) => {
    if (group[0]!.name === undefined) return group.filter((load) => load.version);
    const hard = group.filter((load) => !load.optional);
    const kept = hard.length > 0 ? hard : group;
    const versions = kept
      .flatMap((load) => load.version ?? [])
      .filter((version) => numericVersion(version) > 0);
    const [version] = versions.sort((a, b) => numericVersion(b) - numericVersion(a));
    return kept.map((load) => ({ ...load, version }));
  });
}

/** 5.010 is 5.10.0, and 5.006_001 is 5.6.1. 5.36 was written `v5.36`: as a fraction, no Perl would accept it. */
function dottedVersion(version: string): string {
  const [major, ...rest] = version.replaceAll('_', '').split('.');
  const [minor = '0'] = rest;
  const parts =
    rest.length > 1 ? rest : minor.length < 3 ? [minor, '0'] : minor.padEnd(6, '0').match(/.../g)!;
  return [major, ...parts.map(Number)].join('.');
}

/** rpm's spelling. The epoch tells 5.006 from 5.6.0, which rpm would otherwise put in the wrong order. */
export function capabilityOf({ name, version }: PerlLoad, target?: Distribution): string {
  // There the package `perl` is the whole distribution. Mageia names Fedora as its kin, but packs Perl its own way.
  if (name === undefined && target && isKindOf(target, 'fedora') && !isKindOf(target, 'mandriva')) {
    return `perl(:VERSION) >= ${dottedVersion(version!)}`;
  }
  if (name === undefined) return `perl >= ${version!.startsWith('5.00') ? 0 : 1}:${version}`;
  return version ? `perl(${name}) >= ${version}` : `perl(${name})`;
}
