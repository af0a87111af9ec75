/** The names by which a user may speak of a problem. */
import { printable } from '../model/text.js';
import type { PackageProblem } from './report.js';

/** A new version of the package, or of what it needs, changes no name. */
export function withoutVersions(dependency: string): string {
  return printable(dependency)
    .replace(/\s*\(\s*[<=>][^)]*\)|\s+[<=>]+\s+[^\s)]+/g, '')
    .replace(/\s+/g, ' ');
}

/** Another index may give more alternatives, or another order. */
export function membersIn(dependency: string): string[] {
  return dependency.replace(/^\((.*)\)$/, '$1').split(/\s*\|\s*| or /);
}

/** Each alternative without its version, and the command or soname if all its uses have the same. */
export function namesOf({ dependency, uses }: Pick<PackageProblem, 'dependency' | 'uses'>): string[] {
  const [command, ...others] = new Set(uses.map((use) => use.command));
  return [
    ...(dependency === null ? [] : membersIn(withoutVersions(dependency))),
    ...(command && others.length === 0 ? [command] : []),
  ];
}
