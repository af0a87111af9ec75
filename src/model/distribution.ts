/** The distribution that a package is made for, as os-release(5) names it. */
export interface Distribution {
  id: string;
  /** `ID_LIKE`: those that it derives from. */
  like: readonly string[];
}

const RHEL = ['rhel', 'centos', 'fedora'];
const PARENTS: Record<string, readonly string[] | undefined> = {
  almalinux: RHEL,
  amzn: ['fedora'],
  azurelinux: ['fedora'],
  centos: ['rhel', 'fedora'],
  devuan: ['debian'],
  kali: ['debian'],
  linuxmint: ['ubuntu', 'debian'],
  mageia: ['mandriva', 'fedora'],
  manjaro: ['arch'],
  ol: ['fedora'],
  opensuse: ['suse'],
  'opensuse-leap': ['suse', 'opensuse'],
  'opensuse-tumbleweed': ['opensuse', 'suse'],
  pop: ['ubuntu', 'debian'],
  raspbian: ['debian'],
  rhel: ['fedora'],
  rocky: RHEL,
  sles: ['suse'],
  ubuntu: ['debian'],
};

/** Any other ID is taken too, as a distribution that derives from none of these. */
export const DISTRIBUTION_IDS = [
  ...new Set([
    ...Object.entries(PARENTS).flat(2),
    'alpine',
    'altlinux',
    'gentoo',
    'nixos',
    'slackware',
    'void',
  ]),
].sort() as string[];

export function distributionNamed(name: string): Distribution {
  const id = name.toLowerCase();
  return { id, like: Object.hasOwn(PARENTS, id) ? PARENTS[id]! : [] };
}

export function parseOsRelease(text: string): Distribution | undefined {
  const field = (name: string): string | undefined =>
    new RegExp(`^${name}=["']?([^"'\\n]*)`, 'm').exec(text)?.[1]?.trim();
  const id = field('ID');
  return id ? { id, like: field('ID_LIKE')?.split(/\s+/) ?? distributionNamed(id).like } : undefined;
}

export function isKindOf({ id, like }: Distribution, family: string): boolean {
  return id === family || like.includes(family);
}
