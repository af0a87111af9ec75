import type { Distribution } from '../../../model/distribution.js';
import type { ProbeContext } from '../conditions/probes.js';
import type { Site } from '../state/facts.js';
import type { Outcome, State, Variables } from '../state/state.js';
import type { History } from '../state/traces.js';
import type { Values } from '../state/values.js';
import type { FunctionDefinition, Node, Script } from '../syntax/tree.js';
import type { Budget } from './budget.js';
import type { Call, Frame } from './frame.js';
import type { FunctionTable, LibraryFunctions } from './functions.js';
import type { Inputs } from './inputs.js';
import type { Procedure } from './procedure.js';
import type { Records } from './uses.js';

/** The files around a script. */
export interface Surroundings extends LibraryFunctions {
  /** A file of the package, parsed. It counts as a library from then on. */
  library(path: string): Script | undefined;
  /** The functions that a file of another package defines, if the host has it. */
  hostFunctions(path: string): ReadonlySet<string> | undefined;
  /** Whether the files are a source tree, whose scripts are followed where they are run. */
  readonly runsOwnScripts: boolean;
  /** A file of that tree, with its `script` if a shell reads it. By default its #! line decides that. */
  ownFile(path: string, isShell: boolean | undefined): { path: string; script?: Script } | undefined;
  readonly target: Distribution | undefined;
  glob(pattern: string): string[];
  realPath(path: string): string;
}

/** What the commands of one script share, and the two ways back into the interpreter: `execute` and `dispatch`. */
export interface Executor extends ProbeContext {
  frame: Frame;
  readonly history: History;
  readonly records: Records;
  readonly budget: Budget;
  readonly inputs: Inputs;
  readonly functions: FunctionTable;
  readonly procedures: Map<FunctionDefinition | Script, Procedure>;
  /** The loops that have been followed, and whether the words of a `for` named commands. */
  readonly loops: Map<Node, boolean>;
  readonly surroundings: Surroundings;
  /** The strings of code that have been parsed. */
  readonly strings: Map<string, Script>;
  /** The variables that a new shell sees. */
  readonly exported: Set<string>;
  readonly noVariables: Variables;
  /** The script's own path, if it is run by its name. */
  readonly programName: string | undefined;
  readonly isBash: boolean;
  /** It has asked for the name of the kernel or the distribution. */
  knowsSystem: boolean;
  execute(node: Node, state: State): Outcome;
  /** Whether the node has been read as unreachable code, which is done only once. */
  hasVisited(node: Node): boolean;
  dispatch(call: Call, state: State): Outcome;
  /** Ends the script or subshell. */
  exit(outcome: Outcome): void;
  /** Follows code that runs at some later time, such as a trap, once the script's variables are known. */
  later(code: Values, site: Site, state: State, action: (state: State) => void): void;
}
