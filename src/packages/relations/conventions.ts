/** What the distributions' habits say of packages. */

/** Files that only a certain program acts on, and the packages that this program comes with. */
const HOSTS: readonly [paths: RegExp, packages: string][] = [
  [/\/systemd\/(?:system|user)\/./, 'systemd'],
  [/\/udev\/rules\.d\/./, 'systemd-udev udev'],
  [/\/init\.d\/./, 'initscripts openrc sysv-rc'],
  [/\/Debian\/Debhelper\/.|\/bin\/dh_[^/]*$/, 'debhelper dpkg-dev libdebhelper-perl libdpkg-perl'],
];

/** The packages that are there wherever these files are put to use. */
export function hostsOf(files: readonly string[]): string[] {
  return HOSTS.flatMap(([paths, packages]) =>
    files.some((path) => paths.test(path)) ? packages.split(' ') : [],
  );
}

/** The names of packages and capabilities that are there to be linked, loaded or run. */
export const TOOL_OR_MODULE =
  /^z?lib.*\d(?:[a-z]|t64)?$|-(?:dev|devel|libs)$|^lib.+\.so\b|^lib.+-perl$|^python3-|^perl-|^(?:perl|pkgconfig|python3dist)\((?!:)|^(?:\/usr)?\/s?bin\//;
