/** The files in which apt and dnf name their repositories: sources.list, its deb822 form, and .repo files. */
import { parseFields } from '../formats/deb-control.js';
import { UsageError } from '../model/errors.js';
import { decodeText } from '../model/text.js';
import { readRange, readRegularText, readUserText, realPath, stat } from '../system/files.js';
import type { Tree } from '../system/tree.js';

const OFF = /^(?:0|no|false|off)$/i;

function ofDeb822(text: string): string[] {
  return text.split(/\n\s*\n/).flatMap((paragraph) => {
    const fields = parseFields(paragraph);
    const words = (name: string): string[] => fields.get(name)?.split(/\s+/).filter(Boolean) ?? [];
    if (!words('types').includes('deb') || OFF.test(fields.get('enabled') ?? '')) return [];
    const options = fields.has('architectures') ? `[arch=${words('architectures').join()}] ` : '';
    return words('uris').flatMap((uri) =>
      words('suites').map((suite) => `deb ${options}${uri} ${suite} ${words('components').join(' ')}`),
    );
  });
}

function ofRepoFile(text: string, path: string, host: Tree): string[] {
  const release = host.find('/etc/os-release');
  const version =
    release && /^VERSION_ID=["']?(\d+)/m.exec(readRegularText(host.diskPath(release.path)))?.[1];
  return text.split(/^\s*\[/m).flatMap((section) => {
    const value = (key: string): string | undefined =>
      new RegExp(`^\\s*${key}\\s*=\\s*([^\\s,]+)`, 'im').exec(section)?.[1];
    const url = value('baseurl') ?? value('metalink') ?? value('mirrorlist');
    if (!url || OFF.test(value('enabled') ?? '')) return [];
    return url.replace(/\$\{?(\w+)\}?/g, (all, name: string) => {
      if (/^(?:base)?arch$/.test(name)) return all;
      if (name === 'releasever' && version && host.find('/etc/dnf')) return version;
      throw new UsageError(
        `the index ${path} has the variable ${all}, whose value is not known; write it out, or name the system with --root`,
      );
    });
  });
}

/** As `--index` would name each. Undefined for any other file, such as a contents index. */
export function repositoriesListedIn(path: string, host: Tree): string[] | undefined {
  const uncommented = (text: string): string => text.replace(/^[ \t]*#.*\n?/gm, '').trim();
  // A pipe can be read only once.
  const head = stat(path)?.isFile() ? uncommented(decodeText(readRange(realPath(path), 0, 16384))) : '';
  const read = /^deb(?:-src)?\s+(?:\[|[\w+]+:)/.test(head)
    ? (text: string) => text.match(/(?<=^[ \t]*)deb\s.*/gm) ?? []
    : /^URIs:/im.test(head)
      ? ofDeb822
      : /^\[.*\]\s*$/m.test(head) && /^\s*(?:baseurl|metalink|mirrorlist)\s*=/m.test(head) && ofRepoFile;
  if (!read) return undefined;
  const names = read(uncommented(readUserText(path, 'the index')), path, host);
  if (names.length === 0) throw new UsageError(`the index ${path} enables no repository of built packages`);
  return names;
}
