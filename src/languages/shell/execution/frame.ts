import type { Circumstance, Way } from '../../../model/facts.js';
import type { Fact, Site } from '../state/facts.js';
import { joinOutcomes } from '../state/join.js';
import type { Position, Scope } from '../state/scope.js';
import type { Outcome, State, Variables } from '../state/state.js';
import type { Arguments, Values } from '../state/values.js';
import type { Node, Simple } from '../syntax/tree.js';
import type { Activation, Choice, Point, Occurrence } from './uses.js';

/** Collects the states that leave a construct early. */
export class Jump {
  outcome: Outcome | undefined = undefined;

  add(outcome: Outcome): Outcome {
    return (this.outcome = this.outcome ? joinOutcomes(this.outcome, outcome) : outcome);
  }
}

/** Where `exit` goes. The variables are set aside, as joining them costs much and they seldom matter. */
export class Exit extends Jump {
  /** Those of the latest few exits. */
  readonly variables: Variables[] = [];
}

export interface Loop {
  readonly breaks: Jump;
  readonly continues: Jump;
  readonly outer: Loop | undefined;
}

/** A command that is about to run. */
export interface Call {
  readonly args: Arguments;
  readonly site: Site;
  /** `command` passes over functions, and a program that starts another one knows no builtins either. */
  readonly reach: 'functions' | 'builtins' | 'programs';
  /** The command as it is written. */
  readonly node: Simple;
}

const NO_CHAIN: readonly string[] = [];

/** Where the code that is being followed stands. Whoever changes a field puts it back afterwards. */
export class Frame {
  /** The status is looked at, so `set -e` does not apply. */
  isTested = false;
  /** False in a new shell, which knows only what was exported. */
  isOwnShell = true;
  /** It runs at some time when the script has been read, as a trap or a function that nothing calls. */
  isLate = false;
  /** The call was made just after a probe for a program had failed. */
  followsFailedProbe = false;
  /** The function may itself be undefined, so its neighbours are defined whenever it is. */
  isConditional = false;
  /** Where `return` goes. */
  returns: Jump | undefined = undefined;
  /** The values that `local` hides. */
  locals: Map<string, Values | undefined> | undefined = undefined;
  /** For each of them, how many inputs had been read by then. Later reads are not of the caller's variable. */
  readonly localSince = new Map<string, number>();
  loop: Loop | undefined = undefined;
  /** Count the ways to leave early: as a matter of course, and with an `exit` or an error. */
  jumps = 0;
  exits = 0;
  /** The wrappers and strings through which this code is reached. */
  chain = NO_CHAIN;
  /** What becomes of the status: something tests it, nothing does, or the statement that follows may. */
  status: 'tested' | 'lost' | Node = 'tested';
  /** Counts the ways to leave early that may be no error. */
  calmEnds = 0;
  position: Position<Activation>;
  choice: Choice | undefined = undefined;

  constructor(
    public file: string,
    readonly activation: Activation,
    /** Undefined where `exit` ends the script. */
    public exit: Exit | undefined,
  ) {
    this.position = { activation, scope: undefined };
  }

  /** Follows code in a scope of its own. */
  within(
    scope: Omit<Scope, 'outer' | 'endsInError'>,
    state: State,
    follow: (state: State) => Outcome,
  ): Outcome {
    const { position, activation, calmEnds } = this;
    const { node, index, known, taken } = scope;
    const own: Scope = { outer: position.scope, node, index, known, taken, endsInError: false };
    if (node) activation.scopes.push(own);
    this.position = { activation, scope: own };
    const outcome = follow(state);
    this.position = position;
    const ends = Math.min(outcome.ok.unreachable, outcome.fail.unreachable) > state.unreachable;
    own.endsInError = node !== undefined && ends && this.calmEnds === calmEnds;
    return outcome;
  }

  /** The same, for code that is reached in a way that is known already. */
  along(known: Way, state: State, follow: (state: State) => Outcome): Outcome {
    return this.within({ node: undefined, index: 0, known, taken: 'maybe' }, state, follow);
  }

  pointOf({ traces, restriction }: State): Point {
    return { activation: this.activation, scope: this.position.scope, traces, restriction };
  }

  siteAt(line: number): Site {
    return { file: this.file, line, chain: this.chain, position: this.position };
  }

  isAfterFailedProbe({ traces }: State): boolean {
    for (let i = 0; i < traces.length; i++) {
      const { fact, parent } = traces[i]!;
      if (
        parent === undefined ? !this.followsFailedProbe : fact?.present !== false || fact.kind !== 'program'
      ) {
        return false;
      }
    }
    return true;
  }

  useOf(
    kind: Occurrence['kind'],
    name: string,
    key: string,
    site: Site,
    state: State,
    probe: Fact | undefined,
    mayBeFunction: boolean,
    circumstance?: Circumstance,
    operands?: Occurrence['operands'],
  ): Occurrence {
    const { activation, choice } = this;
    return {
      kind,
      name,
      key,
      site,
      activation,
      traces: state.traces,
      restriction: state.restriction,
      scope: this.position.scope,
      isUnreachable: state.unreachable > 0,
      probe,
      mayBeFunction,
      circumstance,
      operands,
      choice,
    };
  }
}
