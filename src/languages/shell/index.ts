/** The shell analysis, as methods see it. docs/shell-internals.md tells how a line becomes a finding. */
import type { Context, InputFile, ShellDetails } from '../../method.js';
import type { EmbeddedCommand } from '../../model/embedded-command.js';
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

/** Reports what a piece of shell code, or a program with its arguments, runs in another kind of file. */
export function readCommand(
  command: EmbeddedCommand,
  file: string,
  details: ShellDetails,
  context: Context,
): void {
  context.shared(packageOf).addCommand(command, file, details);
}
