import { baseName } from '../model/paths.js';
import type { Use } from '../model/use.js';

/** The folder of a program, such as /usr/share/initramfs-tools or /etc/apt. */
const HOME = /^(?:\/etc|(?:\/usr)?\/(?:lib(?:32|64|exec)?|share))\/([^/]+?)(?:\.d)?\//;

/** Whether a file lies in the folder of the very program that it uses, and not in its own package's. */
export function usesItsHost(
  { file, dependency, command, path, via }: Use,
  packageName: string | null,
): boolean {
  const host = HOME.exec(file ?? '')?.[1];
  if (host === undefined || via === 'buildroot' || packageName === host) return false;
  const isNamed = (name: string): boolean => name === host || name.startsWith(`${host}-`);
  return (
    HOME.exec(path ?? dependency)?.[1] === host ||
    (command !== undefined && [baseName(command), dependency].some(isNamed))
  );
}
