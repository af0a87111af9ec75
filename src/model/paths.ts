import { normalize } from 'node:path';

/** Where commands are searched, in order. */
export const COMMAND_FOLDERS = ['/bin', '/sbin', '/usr/bin', '/usr/sbin', '/usr/games'];

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 1));
}

/** Without `.`, `..`, doubled slashes and a slash at the end. Links are not followed. */
export function tidyPath(path: string): string {
  return normalize(path).replace(/(?<=.)\/$/, '');
}

/** Returns a test for the folders that hold one of the paths, at any depth. */
export function holderOf(paths: () => Iterable<string>): (folder: string) => boolean {
  let folders: Set<string> | undefined;
  return (folder) => {
    if (!folder.startsWith('/')) return false;
    if (!folders) {
      folders = new Set();
      for (const path of paths()) {
        for (let above = folderOf(path); !folders.has(above); above = folderOf(above)) folders.add(above);
      }
    }
    return folders.has(folder);
  };
}

export function isInside(path: string, folder: string): boolean {
  return folder === '/' || path === folder || (path.startsWith(folder) && path[folder.length] === '/');
}

/** Every distribution provides its shells under these paths, wherever they lie. */
export function isSystemShell(path: string): boolean {
  return path === '/bin/sh' || path === '/bin/bash';
}

/** The other name that a file has where /bin, /sbin and /lib are links into /usr. */
export function usrTwin(path: string): string | undefined {
  const match = /^(\/usr)?(\/(?:s?bin|lib(?:32|64|x32)?)\/.*)/s.exec(path);
  return match ? (match[1] ? '' : '/usr') + match[2]! : undefined;
}

/** The path, and then its twin. Without a twin, the path twice. */
export const withUsrTwin = (path: string): string[] => [path, usrTwin(path) ?? path];

/** A template or an example, by its name or its folder. */
export const EXAMPLE_PATH =
  /\.(?:in|tmpl|tpl|template|j2|jinja2?|erb|example|sample|skel|ex)$|\/(?:examples?|samples?|templates?|skel|skeletons?)\//i;
