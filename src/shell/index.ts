/** The shell analysis, as methods see it. docs/shell-internals.md tells how a line becomes a finding. */
import type { Context, InputFile } from '../method.js';
import { ShellPackage } from './package.js';

const packageOf = (context: Context): ShellPackage => new ShellPackage(context);

/** Takes one of the scripts that the method gets. They may source each other. */
export function addShellScript(file: InputFile, context: Context): void {
  context.shared(packageOf).add(file);
}

/** Reports what is left: only when every program is read is it known which files are libraries. */
export function finishShellScripts(context: Context): void {
  context.shared(packageOf).finish();
}

/** Reports the commands of a piece of shell code that begins at a line of another kind of file. */
export function readShellCode(code: string, at: { file: string; line: number }, context: Context): void {
  context.shared(packageOf).addCode(code, at.file, at.line);
}
