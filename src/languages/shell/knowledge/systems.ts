/** How scripts tell kernels and distributions apart. */

/** What `uname` prints on Linux, by its option. */
export const UNAME: Record<string, string | undefined> = {
  '': 'Linux',
  '-s': 'Linux',
  '--kernel-name': 'Linux',
  '-o': 'GNU/Linux',
  '--operating-system': 'GNU/Linux',
};
/** With these, more follows the kernel's name. */
export const LONG_UNAME = /^(?:-\w*[as]|--all)/;
export const OSTYPE = 'linux-gnu';

export const OTHER_KERNEL =
  /darwin|bsd|sunos|solaris|illumos|cygwin|mingw|msys|\baix\b|hp-?ux|irix|osf1|haiku|minix|dragonfly|hurd|interix|qnx|windows_nt/i;
export const OTHER_KERNELS_FILE =
  /^\/(?:System\/Library|Library|Applications|cygdrive|opt\/homebrew)(?:\/|$)|^\/usr\/bin\/(?:sw_vers|cygpath)$/;

export const OS_RELEASE = /^\/(?:etc|usr\/lib)\/os-release$/;
/** The first group is the name of a distribution. */
export const RELEASE_FILE = /^\/etc\/(?!os-|lsb-)([A-Za-z]+)[-_](?:release|version|brand)$/;
/** The families that have a release file, where it is not simply the one of that name. */
export const RELEASE_OWNERS: Record<string, readonly string[] | undefined> = {
  redhat: ['fedora', 'rhel', 'altlinux', 'mandriva'],
  system: ['fedora', 'rhel', 'altlinux'],
  oracle: ['ol'],
  mandrake: ['mandriva'],
  manjaro: ['manjaro'],
};
/** These a derivative does not take over from its parent. */
export const OWN_RELEASE_FILE = /^(?:fedora|centos)$/;

/** `NAME` of os-release, and what `lsb_release -si` prints, where they are not the ID with a capital. */
export const DISTRIBUTION_NAMES: Record<string, readonly [name: string, distributor: string] | undefined> = {
  almalinux: ['AlmaLinux', 'AlmaLinux'],
  alpine: ['Alpine Linux', 'Alpine'],
  altlinux: ['ALT', 'ALT'],
  arch: ['Arch Linux', 'Arch'],
  centos: ['CentOS Stream', 'CentOS'],
  debian: ['Debian GNU/Linux', 'Debian'],
  fedora: ['Fedora Linux', 'Fedora'],
  linuxmint: ['Linux Mint', 'Linuxmint'],
  opensuse: ['openSUSE', 'openSUSE'],
  'opensuse-leap': ['openSUSE Leap', 'openSUSE'],
  'opensuse-tumbleweed': ['openSUSE Tumbleweed', 'openSUSE'],
  rhel: ['Red Hat Enterprise Linux', 'RedHatEnterprise'],
  rocky: ['Rocky Linux', 'Rocky'],
  sles: ['SLES', 'SUSE'],
};

/** A search of os-release for one of these asks for the distribution, and not for its version. */
export const DISTRIBUTION_QUERY =
  /\b(?:ID|ID_LIKE|NAME)\b|debian|ubuntu|mint|fedora|red ?hat|rhel|centos|rocky|alma|suse|sles|arch|manjaro|gentoo|alpine|void|nixos|amzn|amazon/i;
