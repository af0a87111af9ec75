/** What calling a function does. Its body is followed again only when that can show something new. */
import { getOrCreate } from '../../model/collections.js';
import { leave } from './builtins.js';
import { type Fact, extend, now, stepsSince } from '../state/traces.js';
import { print } from '../conditions/probes.js';
import type { Call, Frame, Shell } from './shell.js';
import {
  OUTPUT,
  type Outcome,
  type State,
  assign,
  either,
  joinOutcomes,
  lookUp,
  mapOutcome,
  never,
  tellsOfProbe,
  withArguments,
  withTrails,
} from '../state/state.js';
import type { FunctionDefinition, Word } from '../syntax/tree.js';
import {
  ANYTHING,
  ANY_ARGUMENTS,
  type Arguments,
  Flag,
  type Value,
  type Values,
  hasFact,
  isKnown,
  union,
} from '../state/values.js';

/** What following a function has shown so far. */
interface Summary {
  active: boolean;
  /** The steps that the last call took. */
  cost: number;
  /** The contexts in which it was followed. */
  contexts: Set<string>;
  /** It runs, probes or sources its arguments. */
  usesArguments: boolean;
  /** In every call so far, probes before the call had a say in how its commands were judged. */
  usesProbes: boolean;
  /** It may end the script, which matters after a failed probe. */
  exits: boolean;
  /** The variables from which it takes commands. */
  variables: Set<string>;
  /** Its status tells what probes showed. Such an answer cannot be repeated: the function is followed again. */
  answers: boolean;
  returns: boolean;
  writes: Map<string, Values>;
  /** It was followed with nothing known, which covers every other call. */
  generalised: boolean;
}

const MAX_CALL_DEPTH = 40;
/** Functions this cheap are followed at every call, and any function in its first few contexts. */
const CHEAP_STEPS = 24;
const FREE_CONTEXTS = 3;
const MAX_VARIABLES = 16;

export class Calls {
  /** A call was not followed for lack of budget, so its arguments may have named commands. */
  exhausted = false;
  private readonly summaries = new Map<FunctionDefinition, Summary>();
  private readonly definedUnder = new Map<FunctionDefinition, Fact[]>();

  constructor(private readonly shell: Shell) {}

  /** Notes that the word's variables may name a command, so that a function is followed anew when they change. */
  noteVariables({ parts, literal }: Word): void {
    if (literal !== undefined || !this.shell.frame.call) return;
    for (const part of parts) {
      if (typeof part === 'object' && part.kind === 'parameter' && /^[A-Za-z_]/.test(part.name)) {
        this.shell.uses.commandVariables.push(part.name);
      }
    }
  }

  /** A definition inside a branch exists only if the probes on the way to it came out as they did. */
  define(definition: FunctionDefinition, { trails }: State): void {
    if (trails.length === 1) {
      this.definedUnder.set(
        definition,
        stepsSince(trails[0]!, 0, 8).map(({ fact }) => fact!),
      );
    }
  }

  /** Follows the call, if the value names a function. */
  call(value: Value, call: Call, state: State): Outcome | undefined {
    const name = value.text;
    const definitions = this.shell.functions.lookUp(name);
    if (!definitions) return undefined;
    const site = this.shell.uses.siteOf(value, call.site);
    this.shell.uses.skip('function', name, site, definitions[0]?.script.path !== site.file);
    if (definitions.length === 0) return either(print(this.shell, state, ANYTHING));

    // `have gettext || gettext() { ...; }` leaves the program to be run where there is one.
    const standsIn = definitions.every((one) => hasFact(this.definedUnder.get(one) ?? [], name, false));
    if (standsIn) {
      this.shell.uses.run('command', name, site, state, {
        optional: 'a function stands in when it is missing',
      });
    }

    const origin = { ...call.site, chain: [...call.site.chain, `${name}()`], serial: now() };
    const bind = (given: Value): Value => {
      const flags = given.flags & Flag.literal ? (given.flags & ~Flag.literal) | Flag.exact : given.flags;
      return { text: given.text, flags, facts: given.facts, origin: given.origin ?? origin };
    };
    const args = call.args.slice(1).map((values) => values.map(bind));
    return definitions
      .map((definition) => this.invoke(definition, args, state, origin.serial))
      .reduce(joinOutcomes);
  }

  /** Follows a function that nothing calls: whoever does will pass anything. */
  callUnprompted(definition: FunctionDefinition, state: State): Outcome {
    return this.follow(definition, ANY_ARGUMENTS, state, now());
  }

  private summaryOf(definition: FunctionDefinition): Summary {
    return getOrCreate(this.summaries, definition, () => ({
      active: false,
      cost: 0,
      contexts: new Set(),
      usesArguments: false,
      usesProbes: true,
      exits: false,
      variables: new Set(),
      answers: false,
      returns: true,
      writes: new Map(),
      generalised: false,
    }));
  }

  /** Follows the body when that can show something new. Otherwise repeats what the earlier calls did. */
  private invoke(definition: FunctionDefinition, args: Arguments, state: State, moment: number): Outcome {
    const { shell } = this;
    const summary = this.summaryOf(definition);
    if (summary.active || shell.frame.depth > MAX_CALL_DEPTH) return either(print(shell, state, ANYTHING));
    const always = summary.cost <= CHEAP_STEPS || (summary.answers && shell.frame.tested);
    if (summary.contexts.size > 0 && always && shell.hasBudget()) {
      return this.follow(definition, args, state, moment);
    }

    // Arguments that are not known name no command, whatever the function does with them.
    const namesCommands =
      summary.usesArguments && args.flat().some(({ text }) => text !== '' && isKnown(text[0]!));
    const byArguments = namesCommands || summary.contexts.size < FREE_CONTEXTS;
    const byTrails =
      summary.usesProbes ||
      namesCommands ||
      (summary.exits && state.trails.some(({ fact }) => fact?.present === false));
    const textsOf = (values: Values): string => values.map(({ text }) => text).join('\n');
    const context = [
      state.dead > 0,
      ...[...summary.variables].map((name) => textsOf(lookUp(state, name))),
      ...(byArguments ? args.map(textsOf) : []),
      ...(byTrails ? state.trails.map(({ serial }) => serial) : []),
    ].join('\0');
    if (!summary.contexts.has(context)) {
      if (summary.contexts.size === 0 || shell.hasBudget()) {
        summary.contexts.add(context);
        if (byArguments) return this.follow(definition, args, state, moment);
        // One pass with unknown arguments serves all further calls, unless it shows that they matter after all.
        const usedArguments = summary.usesArguments;
        const origin = args.flat().find((value) => value.origin)?.origin;
        const outcome = this.follow(definition, [[{ ...ANY_ARGUMENTS[0]![0]!, origin }]], state, moment);
        return summary.usesArguments && !usedArguments
          ? this.follow(definition, args, state, moment)
          : outcome;
      }
      this.exhausted ||= namesCommands;
      if (!summary.generalised) {
        summary.generalised = true;
        this.follow(definition, ANY_ARGUMENTS, withTrails(state, shell.unguarded), moment);
      }
    }
    return this.repeat(summary, state);
  }

  private repeat(
    { returns, writes, variables, usesArguments, usesProbes, exits }: Summary,
    state: State,
  ): Outcome {
    const { shell } = this;
    if (shell.frame.call) shell.uses.commandVariables.push(...variables);
    if (usesArguments) shell.uses.oldestArgument = 0;
    if (usesProbes) shell.uses.oldestProbe = 0;
    if (exits) shell.uses.exits++;
    if (!returns) return never(state);
    let after = print(shell, state, ANYTHING);
    if (!shell.hasBudget()) return either(after);
    shell.steps += writes.size >> 2;
    for (const [name, values] of writes) {
      if (lookUp(after, name) !== values) after = assign(after, name, union(lookUp(after, name), values));
    }
    return either(after);
  }

  private follow(definition: FunctionDefinition, args: Arguments, state: State, moment: number): Outcome {
    const { shell } = this;
    const { uses } = shell;
    const summary = this.summaryOf(definition);
    const [steps, noted] = [shell.steps, uses.commandVariables.length];
    const { oldestArgument, oldestProbe, exits } = uses;
    const call: NonNullable<Frame['call']> = { outcome: undefined, locals: new Map() };
    const facts = this.definedUnder.get(definition) ?? [];
    const entry = withArguments(
      facts.length > 0 ? withTrails(state, extend(state.trails, [facts])) : state,
      args,
    );
    if (!state.dead) shell.functions.markCalled(definition);

    summary.active = true;
    uses.oldestArgument = uses.oldestProbe = Infinity;
    const frame = {
      file: definition.script.path,
      call,
      scope: call,
      loops: [],
      chain: [],
      depth: shell.frame.depth + 1,
    };
    leave(
      call,
      shell.within(frame, () => shell.execute(definition.body, entry)),
    );
    summary.active = false;

    const outcome = mapOutcome(call.outcome!, (end) => {
      let after = withArguments(end, state.args);
      for (const [name, values] of call.locals!) after = assign(after, name, values);
      return after;
    });
    summary.cost = shell.steps - steps;
    summary.usesArguments ||= uses.oldestArgument <= moment;
    summary.usesProbes &&= uses.oldestProbe <= moment;
    summary.exits ||= uses.exits !== exits;
    uses.oldestArgument = Math.min(uses.oldestArgument, oldestArgument);
    uses.oldestProbe = Math.min(uses.oldestProbe, oldestProbe);
    for (const name of uses.commandVariables.splice(noted)) {
      if (summary.variables.size < MAX_VARIABLES && !call.locals!.has(name)) summary.variables.add(name);
    }
    if (shell.frame.call) uses.commandVariables.push(...summary.variables);
    if (!state.dead) this.summarise(summary, state, outcome);
    return outcome;
  }

  private summarise(summary: Summary, entry: State, { ok, fail }: Outcome): void {
    summary.returns = !ok.dead || !fail.dead;
    summary.answers ||= tellsOfProbe({ ok, fail });
    if (summary.cost <= CHEAP_STEPS) return;
    entry.variables.merge((ok.dead ? fail : ok).variables, (_, written, name) => {
      if (written && name !== OUTPUT) summary.writes.set(name, written);
      return written;
    });
  }
}
