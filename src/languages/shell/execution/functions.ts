/** Functions and aliases. Which of them are defined is part of the state; this table has what the state refers to. */
import { getOrCreate } from '../../../model/collections.js';
import { hasFact } from '../state/facts.js';
import { type State, type Variables, assign } from '../state/state.js';
import { Flag, INHERITED, type Value, type Values, anyFlags, union, valueOf } from '../state/values.js';
import type { FunctionDefinition, Script } from '../syntax/tree.js';
import type { Frame } from './frame.js';
import type { Point } from './uses.js';

/** The package's side of function lookup. */
export interface LibraryFunctions {
  /** The definitions that some script has followed with their own file in scope. */
  readonly called: WeakSet<FunctionDefinition>;
  /** Empty if several libraries define it. */
  libraryFunction(name: string): readonly FunctionDefinition[] | undefined;
}

export interface Alias {
  readonly key: string;
  isUsed: boolean;
  /** Within its own text, its name is no alias. */
  isActive: boolean;
}

/** A function whose body is not known. */
const BODILESS: Values = [valueOf('bodiless', Flag.none)];

export function isFunctionKey(key: string): boolean {
  return key.endsWith('()');
}

export function isUndefined({ flags }: Value): boolean {
  return (flags & Flag.inherited) !== 0;
}

/** Joins the definitions at two exits, for traps and uncalled functions. A function from either counts as defined. */
export function joinEnds(later: Variables, earlier: Variables): Variables {
  return later.merge(earlier, (mine, theirs, key) =>
    isFunctionKey(key) ? (mine ?? theirs) : union(theirs ?? INHERITED, mine ?? INHERITED),
  );
}

export class FunctionTable {
  /** The script, the files that it sources and the strings that it runs, as far as they have functions. */
  readonly scripts = new Set<Script>();
  /** Where each function was defined. For one at the top level, it is the end of its file. */
  readonly definedAt = new Map<FunctionDefinition, Point>();
  readonly aliases = new Map<string, Alias>();
  readonly exported = new Set<string>();
  /** Some of the script's functions come from a place that is not known. */
  isOpen = false;
  /** It has sourced a library, and no mere file of settings, that could not be read. */
  hasUnread = false;
  /** Each name that is a function anywhere in those scripts. */
  private readonly declared = new Map<string, { key: string; definitions: readonly FunctionDefinition[] }>();
  private readonly definitions: FunctionDefinition[] = [];
  private readonly values = new Map<FunctionDefinition, Values>();

  constructor(readonly libraries: LibraryFunctions) {}

  enter(script: Script): void {
    if (script.functions.size === 0 || this.scripts.has(script)) return;
    this.scripts.add(script);
    script.functions.forEach((definitions, name) =>
      this.declared.set(name, { key: `${name}()`, definitions }),
    );
  }

  names(): string[] {
    return [...this.declared.keys()];
  }

  /** Under which key the state has the function. Undefined if there is none of that name. */
  keyOf(name: string): string | undefined {
    return this.declared.get(name)?.key;
  }

  /** False only if the name is no function or alias, whatever the state. */
  mayKnow(name: string): boolean {
    return (
      this.declared.has(name) ||
      (this.aliases.size > 0 && this.aliases.has(name)) ||
      (this.isOpen && this.libraries.libraryFunction(name) !== undefined)
    );
  }

  define(definition: FunctionDefinition, state: State): State {
    return assign(state, `${definition.name}()`, this.valuesOf(definition));
  }

  /** For the functions of another package's file. */
  defineBodiless(name: string, state: State): State {
    return assign(
      state,
      getOrCreate(this.declared, name, () => ({ key: `${name}()`, definitions: [] })).key,
      BODILESS,
    );
  }

  /** Undefined for a function whose body is not known. */
  definitionOf({ text }: Value): FunctionDefinition | undefined {
    return this.definitions[Number(text)];
  }

  /**
   * What the name may be, given what the state has under its key: each value is a function, or `isUndefined`.
   * Undefined if it is no function here.
   */
  resolve(name: string, stored: Values, frame: Frame): Values | undefined {
    if (stored === INHERITED) return frame.isOwnShell ? this.assumed(name, frame) : undefined;
    if (!(anyFlags(stored) & Flag.inherited)) return stored;
    // That a library may not have been loaded is no reason to take its `info` or `log` for programs.
    const isOptional =
      !frame.isConditional &&
      stored.every((value) => isUndefined(value) || this.definitionOf(value)?.script.path === frame.file);
    return isOptional
      ? stored
      : stored.filter((value) => !isUndefined(value) || hasFact(value.facts, name, true));
  }

  private assumed(name: string, { isLate }: Frame): Values | undefined {
    const declared = this.declared.get(name);
    const definitions = declared
      ? isLate
        ? declared.definitions
        : undefined
      : this.isOpen
        ? this.libraries.libraryFunction(name)
        : undefined;
    return (
      definitions && (definitions.length > 0 ? definitions.flatMap((one) => this.valuesOf(one)) : BODILESS)
    );
  }

  private valuesOf(definition: FunctionDefinition): Values {
    return getOrCreate(this.values, definition, () => [
      valueOf(`${this.definitions.push(definition) - 1}`, Flag.none),
    ]);
  }
}
