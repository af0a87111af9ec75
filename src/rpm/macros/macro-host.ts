import type { MacroTable } from './table.js';
import type { Release } from './versions.js';

export interface MacroSettings {
  /** Lets `%(...)` and Lua run programs and write files. */
  allowShell?: boolean;
  verbose?: boolean;
  /** The system whose macro files and Lua modules are read. */
  root?: string;
}

export interface MacroMessage {
  /** A `doubt` is a warning that a result may be wrong without showing it. */
  level: 'echo' | 'warning' | 'doubt' | 'trace';
  text: string;
}

/** What built-in macros and Lua may ask of the engine. */
export interface MacroHost {
  readonly settings: MacroSettings;
  readonly table: MacroTable;
  readonly release: Release;
  tracing: boolean;
  withheld: number;
  expand(text: string): string;
  call(name: string, args: readonly string[]): string;
  define(text: string): void;
  readDefinition(
    text: string,
    start: number,
    how: { global?: boolean; enclosed?: boolean; level?: number },
  ): number;
  undefine(name: string): void;
  loadFile(path: string): void;
  say(level: MacroMessage['level'], text: string): void;
  permits(action: string): boolean;
  runCommand(command: string, input?: string): { output: string; status: number };
  runLua(code: string, operands?: string[]): string;
}

/** How the warning about a command that did not run ends. */
export const WITHHELD = 'is left out without --allow-shell';
