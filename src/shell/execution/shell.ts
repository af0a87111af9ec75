/**
 * The interpreter that follows one script. It runs nothing: it walks every branch with sets of possible values,
 * and notes the commands that it meets. Each pass sees the others only through this interface.
 */
import type { Aliases } from './aliases.js';
import type { Calls } from './calls.js';
import type { Functions } from './functions.js';
import type { Site, Trails } from '../state/traces.js';
import type { Sources } from './sources.js';
import type { Outcome, State } from '../state/state.js';
import type { Node, Script, Simple } from '../syntax/tree.js';
import type { Uses } from './uses.js';
import type { Arguments, Values } from '../state/values.js';

/** Collects the states that leave a construct early. */
export interface Exit {
  outcome: Outcome | undefined;
}

export interface Frame {
  /** The file whose code is being followed. */
  file: string;
  /** The status is looked at, so `set -e` does not apply. */
  tested: boolean;
  /** Inside `$(...)`, where output matters. */
  capturing: boolean;
  /** Where `return` goes, and the values that `local` hides. */
  call: (Exit & { locals?: Map<string, Values | undefined> }) | undefined;
  /** Stands for the function call that is being followed, in its subshells too. */
  scope: object | undefined;
  /** Where `exit` goes, when it does not end the script. */
  subshell: Exit | undefined;
  loops: readonly { breaks: Exit; continues: Exit }[];
  /** The wrappers and strings through which this code is reached. */
  chain: readonly string[];
  /** False in a new shell, which does not know this one's functions. */
  ownShell: boolean;
  depth: number;
}

/** A command that is about to run. */
export interface Call {
  args: Arguments;
  site: Site;
  /** `command` passes over functions, and a program that starts another one knows no builtins either. */
  reach: 'functions' | 'builtins' | 'programs';
  /** The command as it is written. */
  node: Simple;
}

export interface Shell {
  readonly frame: Frame;
  /** `$0`. */
  readonly programName: Values;
  readonly uses: Uses;
  readonly functions: Functions;
  readonly calls: Calls;
  readonly aliases: Aliases;
  readonly sources: Sources;
  /** The variables that a new shell sees. */
  readonly exported: Set<string>;
  /** The strings of code that have been parsed. */
  readonly strings: Map<string, Script>;
  /** The number of commands followed so far. */
  steps: number;
  /** How many may be followed. It grows with the size of the code, which keeps the time linear. */
  budget: number;
  /** The trails on which no probe has been made. */
  readonly unguarded: Trails;
  /** Whether there is time to follow a call or loop once more. */
  hasBudget(): boolean;
  /** Adds to the budget, for code that is newly met. */
  allow(commands: number): void;
  within<T>(changes: Partial<Frame>, action: () => T): T;
  execute(node: Node, state: State): Outcome;
  /** Follows one statement after another, and shows `onStatement` the state between them. */
  executeAll(nodes: readonly Node[], state: State, onStatement?: (state: State) => void): Outcome;
  dispatch(call: Call, state: State): Outcome;
  /** Follows code in a subshell. Only what probes showed, the status and the output come back. */
  isolated(state: State, action: (state: State) => Outcome): Outcome;
  /** Follows the body of a substitution. */
  capture(body: Node, state: State): { outcome: Outcome; output: Values };
  /** Ends the script or subshell. */
  exit(outcome: Outcome): void;
  /** Follows code that runs at some later time, such as a trap, once the script's variables are known. */
  later(state: State, action: (state: State) => void): void;
}
