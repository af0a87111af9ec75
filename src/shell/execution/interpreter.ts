import { Aliases } from './aliases.js';
import { leave } from './builtins.js';
import { Calls } from './calls.js';
import { dispatch } from './simple-commands.js';
import { execute, runList } from './compound-commands.js';
import { type FunctionSource, Functions } from './functions.js';
import { type Trails, now, startingTrails, survive, withoutAbsences } from '../state/traces.js';
import { PersistentMap } from '../state/persistent-map.js';
import type { Call, Exit, Frame, Shell } from './shell.js';
import { type Libraries, Sources } from './sources.js';
import {
  OUTPUT,
  type Outcome,
  type State,
  assign,
  join,
  lookUp,
  mapOutcome,
  settle,
  succeeded,
  tagged,
  waysSince,
} from '../state/state.js';
import type { FunctionDefinition, Node, Script } from '../syntax/tree.js';
import { Uses } from './uses.js';
import { ANYTHING, ANY_ARGUMENTS, EMPTY, type Values, distinct, valueOf } from '../state/values.js';
import { setErrexit } from './variables.js';

const BASE_BUDGET = 20_000;
const STEPS_PER_COMMAND = 30;
/** How many of the states at `exit` are merged into the final one. Each costs as much as it differs. */
const MAX_EXITS = 32;

export interface Start {
  /** Whether it is run by its own name, so that `$0` is its path. */
  standalone: boolean;
  errexit: boolean;
}

/** Ties the passes together for one script. */
export class Interpreter implements Shell {
  frame: Frame;
  readonly programName: Values;
  readonly uses = new Uses();
  readonly functions: Functions;
  readonly calls: Calls = new Calls(this);
  readonly aliases: Aliases = new Aliases(this);
  readonly sources: Sources;
  readonly exported = new Set<string>();
  readonly strings = new Map<string, Script>();
  readonly unguarded = startingTrails();
  steps = 0;
  budget = BASE_BUDGET;
  /** The variables as code that runs late finds them. */
  private final: State;
  private readonly exits: State[] = [];
  private readonly deferred: (() => void)[] = [];

  constructor(
    readonly script: Script,
    surroundings: FunctionSource & Libraries,
    { standalone, errexit }: Start,
  ) {
    this.frame = {
      file: script.path,
      tested: false,
      capturing: false,
      call: undefined,
      scope: undefined,
      subshell: undefined,
      loops: [],
      chain: [],
      ownShell: true,
      depth: 0,
    };
    this.programName = standalone ? [valueOf(script.path)] : ANYTHING;
    this.functions = new Functions(this, surroundings);
    this.sources = new Sources(this, surroundings);
    this.final = setErrexit(
      { variables: PersistentMap.empty(), args: ANY_ARGUMENTS, trails: this.unguarded, dead: 0 },
      errexit,
    );
  }

  /** Follows the script from its first line. */
  run(): void {
    const { ok, fail } = this.sources.follow(this.script, this.final);
    // The status of the last command is not taken for an error: `have x && x` ends many a script.
    for (const end of [ok, fail]) this.exit(succeeded(end));
    const ends = this.exits
      .splice(0)
      .map((state) => ({ ...state, trails: this.unguarded, args: ANY_ARGUMENTS }));
    if (ends.length > 0) this.final = setErrexit(ends.reduce(join), false);
    this.runDeferred();
  }

  /** Follows a function that no script calls, as if it were called when its file has been read. */
  runUncalled(definition: FunctionDefinition): void {
    const trails = this.sources.followed.get(definition.script) ?? this.unguarded;
    const moment = now();
    const after = settle(this.calls.callUnprompted(definition, this.lateState(trails)), moment);
    this.exit(succeeded(after));
    // What it sets may be what the next one runs.
    if (!after.dead) this.final = join(this.final, { ...after, trails: this.unguarded });
    this.runDeferred();
  }

  hasBudget(): boolean {
    return this.steps < this.budget;
  }

  allow(commands: number): void {
    this.budget += commands * STEPS_PER_COMMAND;
  }

  within<T>(changes: Partial<Frame>, action: () => T): T {
    const outer = this.frame;
    this.frame = { ...outer, ...changes };
    const result = action();
    this.frame = outer;
    return result;
  }

  execute(node: Node, state: State): Outcome {
    return execute(this, node, state);
  }

  executeAll(nodes: readonly Node[], entry: State, onStatement?: (state: State) => void): Outcome {
    return runList(this, nodes, entry, onStatement);
  }

  dispatch(call: Call, state: State): Outcome {
    return dispatch(this, call, state);
  }

  isolated(state: State, action: (state: State) => Outcome): Outcome {
    const end: Exit = { outcome: undefined };
    const call = this.frame.call && { outcome: undefined, locals: new Map() };
    leave(
      end,
      this.within({ subshell: end, call, loops: [] }, () => action(state)),
    );
    if (call?.outcome) leave(end, call.outcome);
    return mapOutcome(end.outcome!, ({ variables, trails, dead }) =>
      assign({ variables: state.variables, args: state.args, trails, dead }, OUTPUT, variables.get(OUTPUT)),
    );
  }

  capture(body: Node, state: State): { outcome: Outcome; output: Values } {
    const moment = now();
    const run = (entry: State): Outcome => execute(this, body, assign(entry, OUTPUT, EMPTY));
    const outcome = this.within({ capturing: true, tested: true }, () => this.isolated(state, run));
    const ends = (outcome.ok === outcome.fail ? [outcome.ok] : [outcome.ok, outcome.fail]).filter(
      ({ dead }) => dead === state.dead,
    );
    const output = ends.flatMap((end) => tagged(lookUp(end, OUTPUT), waysSince(end.trails, moment)));
    return { outcome, output: output.length > 0 ? distinct(output) : ANYTHING };
  }

  exit(outcome: Outcome): void {
    const { ok, fail } = outcome;
    this.uses.exits++;
    if (this.frame.subshell) return leave(this.frame.subshell, outcome);
    this.uses.fail(fail);
    if (!ok.dead) survive(ok.trails);
    const end = ok.dead ? fail : ok;
    if (!end.dead && this.exits.push(end) > MAX_EXITS) this.exits.shift();
  }

  later(state: State, action: (state: State) => void): void {
    const { file, ownShell } = this.frame;
    if (this.deferred.length > this.budget) return;
    this.deferred.push(() => {
      const late = this.lateState(state.trails);
      // A variable that is gone by the end, such as a local one, is best known from where the code was written.
      const variables = ownShell
        ? late.variables.merge(state.variables, (last, then) => last ?? then)
        : state.variables;
      this.within({ file, ownShell, depth: this.frame.depth + 1 }, () => action({ ...late, variables }));
    });
  }

  private lateState(trails: Trails): State {
    return { ...this.final, trails: withoutAbsences(trails) };
  }

  private runDeferred(): void {
    // A trap may set a trap, even itself.
    for (let round = 0; round < 4; round++) for (const action of this.deferred.splice(0)) action();
    this.deferred.length = 0;
  }
}
