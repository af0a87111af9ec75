/** `.` and `source`. */
import { normalize } from 'node:path';
import { LIMITS } from '../../model/limits.js';
import { COMMAND_FOLDERS } from '../../model/paths.js';
import { leave } from './builtins.js';
import { forEachChoice } from './choices.js';
import type { Trails } from '../state/traces.js';
import type { Call, Shell } from './shell.js';
import {
  type Outcome,
  type State,
  either,
  joinOutcomes,
  lookUp,
  mapOutcome,
  withArguments,
} from '../state/state.js';
import type { Script } from '../syntax/tree.js';
import { Flag, type Value, type Values, constantOf, fieldsOf, isKnown, withText } from '../state/values.js';

/** The package's side of sourcing. */
export interface Libraries {
  /** A file of the package, parsed. It counts as a library from then on. */
  library(path: string): Script | undefined;
  /** The functions that a file of another package defines, if the host has it. */
  hostFunctions(path: string): ReadonlySet<string> | undefined;
  glob(pattern: string): string[];
  realPath(path: string): string | undefined;
}

/** A file this small is followed each time it is sourced: it is most likely settings. */
const SMALL_FILE = 50;

export class Sources {
  /** The files that were followed, and what their own probes had shown when each ended. */
  readonly followed = new Map<Script, Trails>();
  private readonly active = new Set<Script>();

  constructor(
    private readonly shell: Shell,
    private readonly libraries: Libraries,
  ) {}

  realPath(path: string): string | undefined {
    return path.startsWith('/') ? this.libraries.realPath(path) : undefined;
  }

  /** The files of the package that a glob matches, else the value itself. */
  expand(value: Value): Values {
    const { text } = value;
    const paths =
      text.startsWith('/') && /[*?[]/.test(text) && isKnown(text) ? this.libraries.glob(text) : [];
    return paths.length > 0 ? paths.map((path) => withText(value, path)) : [value];
  }

  include(call: Call, state: State): Outcome {
    const operand = call.args[call.args[1]?.[0]?.text === '--' ? 2 : 1];
    if (!operand) return either(state);
    const files = operand
      .flatMap((value) => fieldsOf(value).slice(0, 1))
      .flatMap((value) => this.expand(value));
    const hasDefault = files.some(({ text }) => isKnown(text));
    const choices = files.filter(
      ({ text, flags }) => !hasDefault || isKnown(text) || !(flags & Flag.inherited),
    );
    return forEachChoice(this.shell, choices, call.site.line, state, (value, entry) =>
      this.includeFile(value, call, entry),
    );
  }

  /** Follows the statements of a file. `return` ends it. */
  follow(script: Script, state: State): Outcome {
    const { shell } = this;
    if (!this.followed.has(script)) shell.allow(script.size);
    this.followed.set(script, state.trails);
    this.active.add(script);
    shell.functions.enter(script);
    const onStatement = ({ trails, dead }: State): void => void (dead || this.followed.set(script, trails));
    const outcome = shell.executeAll(script.statements, state, onStatement);
    this.active.delete(script);
    return outcome;
  }

  private includeFile(value: Value, call: Call, state: State): Outcome {
    const { uses, functions, frame } = this.shell;
    const site = uses.siteOf(value, call.site);
    uses.relyOn(value);
    const relative = value.text.includes('/') && !value.text.startsWith('/');
    const folder = relative ? constantOf(lookUp(state, 'PWD')) : '';
    if (folder === undefined || !isKnown(value.text) || /[*?[]/.test(value.text)) {
      functions.open = true;
      if (!state.dead) uses.skip('dynamic', call.node.words.at(1)?.text.slice(0, 80) ?? '.', site);
      return either(state);
    }
    const name = value.text.includes('/') ? normalize(`${folder}/${value.text}`) : value.text;
    // A file that this pass of a loop skips is not needed. It is still read, for the functions called after it.
    if (!(state.dead && value.flags & Flag.looped)) {
      uses.run('source', name, site, state, { scope: frame.scope });
    }
    // A name without a slash is looked for along PATH.
    for (const path of name.includes('/') ? [name] : COMMAND_FOLDERS.map((bin) => `${bin}/${name}`)) {
      const script = this.libraries.library(path);
      if (script) return this.includeScript(script, call, state);
      const names = this.libraries.hostFunctions(path);
      if (!names) continue;
      for (const defined of names) functions.foreign.add(defined);
      return either(state);
    }
    functions.open = true;
    return either(state);
  }

  private includeScript(script: Script, call: Call, state: State): Outcome {
    const { shell } = this;
    const again = this.followed.has(script);
    if (this.active.has(script) || (again && (script.size > SMALL_FILE || !shell.hasBudget()))) {
      return either(state);
    }
    if (this.active.size > LIMITS.sourceDepth) {
      shell.uses.errors.push({
        site: call.site,
        message: `files source each other more than ${LIMITS.sourceDepth} deep`,
      });
      return either(state);
    }
    const args = call.args.length > 2 ? call.args.slice(2) : state.args;
    const frame = {
      file: script.path,
      call: { outcome: undefined, locals: shell.frame.call?.locals },
      loops: [],
      chain: [],
    };
    leave(
      frame.call,
      shell.within(frame, () => this.follow(script, withArguments(state, args))),
    );
    const outcome = mapOutcome(frame.call.outcome!, (after) =>
      args === state.args ? after : withArguments(after, state.args),
    );
    // An administrator may have edited a file under /etc, and with it whether it lets the script go on.
    return script.path.startsWith('/etc/') && Math.min(outcome.ok.dead, outcome.fail.dead) > state.dead
      ? joinOutcomes(outcome, either(state))
      : outcome;
  }
}
