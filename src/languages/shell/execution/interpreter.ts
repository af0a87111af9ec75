/**
 * Abstract interpretation of one script. Nothing is run: every branch is followed with sets of possible values, and
 * the commands that are met go into the records.
 */
import type { Distribution } from '../../../model/distribution.js';
import { OSTYPE_VALUES } from '../conditions/systems.js';
import { ALWAYS_SET } from '../knowledge/variables.js';
import type { Site } from '../state/facts.js';
import { settle } from '../state/join.js';
import { PersistentMap } from '../state/persistent-map.js';
import {
  type Outcome,
  type State,
  type Variables,
  copyOf,
  either,
  initialState,
  isReached,
  lookUp,
  mapOutcome,
  succeeded,
} from '../state/state.js';
import { History, goOn, lastFailure } from '../state/traces.js';
import {
  ANYTHING,
  ANY_ARGUMENTS,
  Flag,
  INHERITED,
  type Value,
  type Values,
  valueOf,
} from '../state/values.js';
import type { FunctionDefinition, Node, Script } from '../syntax/tree.js';
import { Budget } from './budget.js';
import { functionsNamed } from './calls.js';
import { runCompound } from './compound-commands.js';
import { dispatch } from './dispatch.js';
import type { Executor, Surroundings } from './executor.js';
import { type Call, Exit, Frame } from './frame.js';
import { FunctionTable, isUndefined, joinEnds } from './functions.js';
import { Inputs } from './inputs.js';
import { followFile, invoke } from './invocation.js';
import { runSimple } from './simple-commands.js';
import { substitute } from './subshells.js';
import { Procedure } from './procedure.js';
import { type CallEdge, type Point, Records } from './uses.js';

/** How many of the states at `exit` go into the final one. Each costs as much as it differs. */
const MAX_EXITS = 8;
/** A trap may set a trap, even itself. */
const LATE_ROUNDS = 4;

export interface Start {
  /** Whether it is run by its own name, so that `$0` is its path. */
  isStandalone: boolean;
  isBash: boolean;
  errexit: boolean;
}

export class Interpreter implements Executor {
  frame: Frame;
  readonly history = new History();
  readonly records = new Records();
  readonly budget = new Budget();
  readonly inputs = new Inputs();
  readonly functions: FunctionTable;
  readonly procedures = new Map<FunctionDefinition | Script, Procedure>();
  readonly loops = new Map<Node, boolean>();
  readonly strings = new Map<string, Script>();
  readonly exported = new Set<string>();
  readonly noVariables: Variables = PersistentMap.empty();
  readonly programName: string | undefined;
  readonly isBash: boolean;
  knowsSystem = false;
  private readonly errexit: boolean;
  private readonly top: Point = {
    activation: { callers: [], scopes: [] },
    scope: undefined,
    traces: this.history.start,
    restriction: 0,
  };
  private readonly end = new Exit();
  /** The variables as code that runs late finds them. */
  private final = this.noVariables;
  private readonly deferred: (() => void)[] = [];
  /** The unreachable code that has been read. */
  private readonly visited = new Set<Node>();
  private isVisiting = false;

  constructor(
    readonly script: Script,
    readonly surroundings: Surroundings,
    start: Start,
  ) {
    this.frame = new Frame(script.path, this.top.activation, undefined);
    this.functions = new FunctionTable(surroundings);
    this.programName = start.isStandalone ? script.path : undefined;
    this.isBash = start.isBash;
    this.errexit = start.errexit;
  }

  /** Follows the script from its first line. */
  run(): void {
    const { script } = this;
    this.budget.allow(script.size);
    this.procedures.set(script, Object.assign(new Procedure(), { isActive: true }));
    const { ok, fail } = followFile(
      this,
      script,
      initialState(this.noVariables, ANY_ARGUMENTS, this.history.start, this.errexit),
    );
    // The status of the last command is not taken for an error, as many scripts end in `have x && x`.
    this.exit(succeeded(ok));
    if (fail !== ok) this.exit(succeeded(fail));
    if (this.end.variables.length > 0) this.final = this.end.variables.reduceRight(joinEnds);
    this.runDeferred();
  }

  /** Follows a function that no script calls, as if it were called when its file has been read. */
  runUncalled(callee: FunctionDefinition): void {
    const { history, functions } = this;
    const state = this.beginLate(
      callee.script.path,
      { ...(functions.definedAt.get(callee) ?? this.top), site: undefined },
      this.final,
      true,
    );
    const isConditional = lookUp(state, `${callee.name}()`).some(isUndefined);
    const since = history.now;
    functions.libraries.called.add(callee);
    const invocation = {
      callee,
      args: ANY_ARGUMENTS,
      site: this.frame.siteAt(0),
      traces: state.traces,
      restriction: 0,
      isConditional,
    };
    const after = settle(invoke(this, invocation, state), since);
    if (isReached(after)) {
      goOn(after.traces, 0);
      // What it sets may be what the next one runs.
      this.final = joinEnds(after.variables, this.final);
    }
    this.runDeferred();
  }

  execute(node: Node, state: State): Outcome {
    if (state.unreachable > 0 && !this.isVisiting) return this.visit(node, state);
    const { budget } = this;
    budget.steps++;
    budget.depth++;
    const outcome = node.kind === 'simple' ? runSimple(this, node, state) : runCompound(this, node, state);
    budget.depth--;
    return outcome;
  }

  hasVisited(node: Node): boolean {
    return this.visited.has(node);
  }

  dispatch(call: Call, state: State): Outcome {
    return dispatch(this, call, state);
  }

  read(state: State, name: string): Values {
    if (name === '0' && !state.variables.get(name)) {
      return this.programName === undefined ? ANYTHING : [valueOf(this.programName, Flag.none)];
    }
    if (name === 'BASH_SOURCE') return [valueOf(this.frame.file, Flag.none)];
    const values = state.variables.get(name) ?? INHERITED;
    if (this.frame.activation !== this.top.activation) this.inputs.read(name, values);
    if (values !== INHERITED) return values;
    if (name !== 'OSTYPE') return ALWAYS_SET.test(name) ? ANYTHING : values;
    this.knowsSystem = true;
    return OSTYPE_VALUES;
  }

  substitute(body: Node, state: State): Values {
    return substitute(this, body, state);
  }

  relyOn(value: Value): void {
    this.inputs.relyOn(value);
  }

  isFunction(name: string, state: State): boolean {
    return this.functions.mayKnow(name) && functionsNamed(this, name, state)?.some(isUndefined) === false;
  }

  get target(): Distribution | undefined {
    return this.surroundings.target;
  }

  isInFunction(): boolean {
    return this.frame.locals !== undefined;
  }

  exit(outcome: Outcome): void {
    const { ok, fail } = outcome;
    const exit = this.frame.exit ?? this.end;
    const reached = ok.unreachable ? fail : ok;
    this.frame.exits++;
    if (!ok.unreachable) this.frame.calmEnds++;
    if (
      isReached(reached) &&
      exit.variables.at(-1) !== reached.variables &&
      exit.variables.push(reached.variables) > MAX_EXITS
    ) {
      exit.variables.shift();
    }
    if (exit !== this.end) return void exit.add(mapOutcome(outcome, (state) => this.withoutVariables(state)));
    if (isReached(fail) && fail.traces.some(lastFailure)) {
      this.records.errorExits.push(this.frame.pointOf(fail));
    }
    if (isReached(ok)) goOn(ok.traces, 0);
  }

  later(code: Values, site: Site, state: State, action: (state: State) => void): void {
    const { file, isOwnShell } = this.frame;
    const point = { ...this.frame.pointOf(state), site };
    if (this.deferred.length > this.budget.limit) return;
    this.deferred.push(() => {
      let variables = isOwnShell ? this.final : state.variables;
      // A variable that is gone by the end, such as a local one, is best known from where the code was written.
      for (const name of code.flatMap(({ text }) => text.match(/[A-Za-z_]\w*/g) ?? [])) {
        const then = variables.get(name) ? undefined : state.variables.get(name);
        if (then) variables = variables.set(name, then);
      }
      const entry = this.beginLate(file, point, variables, false);
      this.frame.isOwnShell = isOwnShell;
      action(entry);
    });
  }

  /** The commands of unreachable code count, but once is enough. */
  private visit(node: Node, state: State): Outcome {
    if (this.visited.has(node)) return either(state);
    this.visited.add(node);
    this.isVisiting = true;
    const outcome = this.execute(node, state);
    this.isVisiting = false;
    return outcome;
  }

  private withoutVariables(state: State): State {
    const bare = copyOf(state);
    bare.variables = this.noVariables;
    bare.args = ANY_ARGUMENTS;
    bare.status = undefined;
    return bare;
  }

  private beginLate(
    file: string,
    point: Omit<CallEdge, 'isLate'>,
    variables: Variables,
    isUncalled: boolean,
  ): State {
    this.frame = new Frame(
      file,
      { callers: [{ ...point, isLate: true }], scopes: [], isUncalled },
      undefined,
    );
    this.frame.isLate = true;
    this.budget.depth = 0;
    this.isVisiting = false;
    return initialState(variables, ANY_ARGUMENTS, this.history.start, false);
  }

  private runDeferred(): void {
    for (let round = 0; round < LATE_ROUNDS && this.deferred.length > 0; round++) {
      for (const action of this.deferred.splice(0)) action();
    }
    this.deferred.length = 0;
  }
}
