/** Which functions and aliases are in scope, and what calling one does. */
import { getOrCreate } from '../../model/collections.js';
import { leave } from './builtins.js';
import { type Fact, extend, now, stepsSince } from './guards.js';
import { print } from './probes.js';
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
  succeeded,
} from './state.js';
import { tellsOfProbe, withArguments, withTrails } from './state.js';
import { runCode } from './strings.js';
import type { FunctionDefinition, Script, Word } from './syntax.js';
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
  withText,
} from './values.js';
import { Expansion } from './words.js';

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

/** The package's side of function lookup. */
export interface FunctionSource {
  /** The definitions that some script has followed with their own file in scope. */
  readonly called: WeakSet<FunctionDefinition>;
  libraryFunction(name: string): readonly FunctionDefinition[] | undefined;
}

const MAX_CALL_DEPTH = 40;
/** Functions this cheap are followed at every call, and any function in its first few contexts. */
const CHEAP_STEPS = 24;
const FREE_CONTEXTS = 3;
const MAX_VARIABLES = 16;
const NONE: readonly FunctionDefinition[] = [];

export class Functions {
  /** The script, and the files that it sources. */
  readonly scripts = new Set<Script>();
  /** The functions of files from other packages. */
  readonly foreign = new Set<string>();
  /** Some of the script's functions come from a place that is not known. */
  open = false;
  /** A call was not followed for lack of budget, so its arguments may have named commands. */
  exhausted = false;
  private readonly withFunctions: Script[] = [];
  private readonly found = new Map<string, readonly FunctionDefinition[] | undefined>();
  private readonly records = new Map<FunctionDefinition, Summary>();
  private readonly definedUnder = new Map<FunctionDefinition, Fact[]>();
  private readonly aliases = new Map<string, { code: Values; used: boolean; active: boolean }>();
  private readonly exported = new Set<string>();

  constructor(
    private readonly shell: Shell,
    private readonly source: FunctionSource,
  ) {}

  enter(script: Script): void {
    if (script.functions.size === 0 || this.scripts.has(script)) return;
    this.scripts.add(script);
    this.withFunctions.push(script);
    this.found.clear();
    if (!this.shell.frame.ownShell) this.export(script.functions.keys());
  }

  export(names: Iterable<string>): void {
    for (const name of names) this.exported.add(name);
  }

  /** Notes that the word's variables may name a command, so that a function is followed anew when they change. */
  noteVariables({ parts, literal }: Word): void {
    if (literal !== undefined || !this.shell.frame.call) return;
    for (const part of parts)
      if (typeof part === 'object' && part.kind === 'parameter' && /^[A-Za-z_]/.test(part.name))
        this.shell.uses.commandVariables.push(part.name);
  }

  /** A definition inside a branch exists only if the probes on the way to it came out as they did. */
  define(definition: FunctionDefinition, { trails }: State): void {
    if (trails.length === 1)
      this.definedUnder.set(
        definition,
        stepsSince(trails[0]!, 0, 8).map(({ fact }) => fact!),
      );
  }

  /** Whether the script or anything that it sources defines the name. */
  isInScope(name: string): boolean {
    return this.definitionsOf(name) !== undefined || this.foreign.has(name);
  }

  isDefined(name: string): boolean {
    return this.aliases.has(name) || this.lookUp(name) !== undefined;
  }

  defineAliases(call: Call, state: State): Outcome {
    const expansion = new Expansion(this.shell, state);
    const assigned = call.node.declarations.map(({ name, words }) =>
      words.flatMap((word) =>
        expansion.scalar(word).map((value) => withText(value, `${name}=${value.text}`)),
      ),
    );
    for (const values of [...call.args.slice(1), ...assigned]) {
      const name = /^([^\s=]+)=/.exec(values[0]?.text ?? '')?.[1];
      if (name === undefined) continue;
      const code = values.map((value) => withText(value, value.text.slice(name.length + 1)));
      const alias = { code, used: false, active: false };
      this.aliases.set(name, alias);
      // An alias that the script never uses is there for whoever sources it.
      this.shell.later(state, (then) => alias.used || this.expandAlias(name, { ...call, args: [[]] }, then));
    }
    return succeeded(state);
  }

  /** Follows the call, if the value names an alias or a function. */
  call(value: Value, call: Call, state: State): Outcome | undefined {
    const name = value.text;
    if (this.aliases.get(name)?.active === false && this.shell.frame.ownShell)
      return this.expandAlias(name, call, state);
    const definitions = this.lookUp(name);
    if (!definitions) return undefined;
    const site = this.shell.uses.siteOf(value, call.site);
    this.shell.uses.skip('function', name, site, definitions[0]?.script.path !== site.file);
    if (definitions.length === 0) return either(print(this.shell, state, ANYTHING));

    // `have gettext || gettext() { ...; }` leaves the program to be run where there is one.
    const standsIn = definitions.every((one) => hasFact(this.definedUnder.get(one) ?? [], name, false));
    if (standsIn)
      this.shell.uses.run('command', name, site, state, {
        optional: 'a function stands in when it is missing',
      });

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

  private definitionsOf(name: string): readonly FunctionDefinition[] | undefined {
    return getOrCreate(this.found, name, () => {
      const [own] = this.withFunctions;
      return (
        own?.functions.get(name) ??
        this.withFunctions.findLast((script) => script.functions.has(name))?.functions.get(name)
      );
    });
  }

  private lookUp(name: string): readonly FunctionDefinition[] | undefined {
    if (!this.shell.frame.ownShell && !this.exported.has(name)) return undefined;
    return (
      this.definitionsOf(name) ??
      (this.foreign.has(name) ? NONE : this.open ? this.source.libraryFunction(name) : undefined)
    );
  }

  private expandAlias(name: string, call: Call, state: State): Outcome {
    const alias = this.aliases.get(name)!;
    const code = alias.code.map((value) =>
      withText(value, /[;&})]\s*$/.test(value.text) ? value.text : `${value.text} "$@"`),
    );
    const site = { ...call.site, chain: [...call.site.chain, `alias ${name}`] };
    alias.used = alias.active = true;
    const outcome = runCode(this.shell, code, { ...call, site }, withArguments(state, call.args.slice(1)));
    alias.active = false;
    return mapOutcome(outcome, (after) => withArguments(after, state.args));
  }

  private recordOf(definition: FunctionDefinition): Summary {
    return getOrCreate(this.records, definition, () => ({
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
    const record = this.recordOf(definition);
    if (record.active || shell.frame.depth > MAX_CALL_DEPTH) return either(print(shell, state, ANYTHING));
    const always = record.cost <= CHEAP_STEPS || (record.answers && shell.frame.tested);
    if (record.contexts.size > 0 && always && shell.hasBudget())
      return this.follow(definition, args, state, moment);

    // Arguments that are not known name no command, whatever the function does with them.
    const namesCommands =
      record.usesArguments && args.flat().some(({ text }) => text !== '' && isKnown(text[0]!));
    const byArguments = namesCommands || record.contexts.size < FREE_CONTEXTS;
    const byTrails =
      record.usesProbes ||
      namesCommands ||
      (record.exits && state.trails.some(({ fact }) => fact?.present === false));
    const textsOf = (values: Values): string => values.map(({ text }) => text).join('\n');
    const context = [
      state.dead > 0,
      ...[...record.variables].map((name) => textsOf(lookUp(state, name))),
      ...(byArguments ? args.map(textsOf) : []),
      ...(byTrails ? state.trails.map(({ serial }) => serial) : []),
    ].join('\0');
    if (!record.contexts.has(context)) {
      if (record.contexts.size === 0 || shell.hasBudget()) {
        record.contexts.add(context);
        if (byArguments) return this.follow(definition, args, state, moment);
        // One pass with unknown arguments serves all further calls, unless it shows that they matter after all.
        const usedArguments = record.usesArguments;
        const origin = args.flat().find((value) => value.origin)?.origin;
        const outcome = this.follow(definition, [[{ ...ANY_ARGUMENTS[0]![0]!, origin }]], state, moment);
        return record.usesArguments && !usedArguments
          ? this.follow(definition, args, state, moment)
          : outcome;
      }
      this.exhausted ||= namesCommands;
      if (!record.generalised) {
        record.generalised = true;
        this.follow(definition, ANY_ARGUMENTS, withTrails(state, shell.unguarded), moment);
      }
    }
    return this.repeat(record, state);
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
    const record = this.recordOf(definition);
    const [steps, noted] = [shell.steps, uses.commandVariables.length];
    const { oldestArgument, oldestProbe, exits } = uses;
    const call: NonNullable<Frame['call']> = { outcome: undefined, locals: new Map() };
    const facts = this.definedUnder.get(definition) ?? [];
    const entry = withArguments(
      facts.length > 0 ? withTrails(state, extend(state.trails, [facts])) : state,
      args,
    );
    if (this.scripts.has(definition.script) && !state.dead) this.source.called.add(definition);

    record.active = true;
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
    record.active = false;

    const outcome = mapOutcome(call.outcome!, (end) => {
      let after = withArguments(end, state.args);
      for (const [name, values] of call.locals!) after = assign(after, name, values);
      return after;
    });
    record.cost = shell.steps - steps;
    record.usesArguments ||= uses.oldestArgument <= moment;
    record.usesProbes &&= uses.oldestProbe <= moment;
    record.exits ||= uses.exits !== exits;
    uses.oldestArgument = Math.min(uses.oldestArgument, oldestArgument);
    uses.oldestProbe = Math.min(uses.oldestProbe, oldestProbe);
    for (const name of uses.commandVariables.splice(noted)) {
      if (record.variables.size < MAX_VARIABLES && !call.locals!.has(name)) record.variables.add(name);
    }
    if (shell.frame.call) uses.commandVariables.push(...record.variables);
    if (!state.dead) this.summarise(record, state, outcome);
    return outcome;
  }

  private summarise(record: Summary, entry: State, { ok, fail }: Outcome): void {
    record.returns = !ok.dead || !fail.dead;
    record.answers ||= tellsOfProbe({ ok, fail });
    if (record.cost <= CHEAP_STEPS) return;
    entry.variables.merge((ok.dead ? fail : ok).variables, (_, written, name) => {
      if (written && name !== OUTPUT) record.writes.set(name, written);
      return written;
    });
  }
}
