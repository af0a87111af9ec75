/** What a symbol version says of the library's Debian package, where no symbols file is at hand. */

/** By the last number of GLIBCXX_3.4.N and CXXABI_1.3.N, as Debian's symbols files have them. Neither is monotonic. */
const GLIBCXX = `${'4.1.1 '.repeat(9)}4.2.1 4.3 4.4 4.4 4.4.2 4.5 4.6 4.6 4.7 4.8 4.8 4.9 5.2 6 10.2 7 8 9 9.1 10.2 11 12 13 13 14 15`;
const CXXABI = `4.1.1 4.1.1 ${'4.3 '.repeat(7)}5 6 10.2 9 11 13 14`;

/** The package's version for a number, and those for later numbers. */
type Versions = (number: string | undefined) => string[];

const table =
  (text: string): Versions =>
  (number = '0') =>
    text.split(' ').slice(Math.min(Number(number), text.split(' ').length - 1));

/** Each pattern is for `SONAME VERSION`. The last column is a version that goes without saying. */
const FAMILIES: readonly [pattern: RegExp, versions: Versions, oldest: string][] = [
  [/^(?!libgcc_s|libcrypt\.)\S+ GLIBC_(\d[\d.]*)$/, (number) => [number!], '2.2.5'],
  [/ GLIBC_ABI_DT_RELR$/, () => ['2.36'], '2.2.5'],
  [/^libstdc\+\+\S+ GLIBCXX_3\.4(?:\.(\d+))?$/, table(GLIBCXX), '4.1.1'],
  [/^libstdc\+\+\S+ CXXABI_1\.3(?:\.(\d+))?$/, table(CXXABI), '4.1.1'],
  // dpkg sorts 7 before 7.0.0, and Debian's versions are such as 7-20170407.
  [/^libgcc_s\S+ GCC_([34]\.\d(?:\.[1-9])?|\d+)(?:\.0)*$/, (number) => [number!], '4.2'],
  [/^lib(?:ssl|crypto)\S+ OPENSSL_(3\.[\d.]+)$/, (number) => [number!], '3.0.0'],
];

/** `versions` begins with the one to require. None below all of them has the symbol version. */
export function packageVersionsOf(
  soname: string,
  version: string,
): { versions: string[]; oldest: string } | undefined {
  for (const [pattern, versionsOf, oldest] of FAMILIES) {
    const match = pattern.exec(`${soname} ${version}`);
    if (match) return { versions: versionsOf(match[1]), oldest };
  }
  return undefined;
}
