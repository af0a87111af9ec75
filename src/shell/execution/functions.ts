/** Which functions are in scope. */
import { getOrCreate } from '../../model/collections.js';
import type { Shell } from './shell.js';
import type { FunctionDefinition, Script } from '../syntax/tree.js';

/** The package's side of function lookup. */
export interface FunctionSource {
  /** The definitions that some script has followed with their own file in scope. */
  readonly called: WeakSet<FunctionDefinition>;
  libraryFunction(name: string): readonly FunctionDefinition[] | undefined;
}

const NONE: readonly FunctionDefinition[] = [];

export class Functions {
  /** The script, and the files that it sources. */
  readonly scripts = new Set<Script>();
  /** The functions of files from other packages. */
  readonly foreign = new Set<string>();
  /** Some of the script's functions come from a place that is not known. */
  open = false;
  private readonly withFunctions: Script[] = [];
  private readonly found = new Map<string, readonly FunctionDefinition[] | undefined>();
  private readonly exported = new Set<string>();

  constructor(
    private readonly shell: Shell,
    private readonly source: FunctionSource,
  ) {}

  /** With its own file out of scope, a function's variables are unknown: it must be followed again there. */
  markCalled(definition: FunctionDefinition): void {
    if (this.scripts.has(definition.script)) this.source.called.add(definition);
  }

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

  /** Whether the script or anything that it sources defines the name. */
  isInScope(name: string): boolean {
    return this.definitionsOf(name) !== undefined || this.foreign.has(name);
  }

  isDefined(name: string): boolean {
    return this.shell.aliases.has(name) || this.lookUp(name) !== undefined;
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

  /** Whether a probe for the name can only find a function. One that is defined in a branch may be a stand-in. */
  isCertain(name: string): boolean {
    const definitions = this.lookUp(name);
    return definitions?.length === 0 || (definitions?.some(({ unconditional }) => unconditional) ?? false);
  }

  /** Empty for a function whose body is not known. */
  lookUp(name: string): readonly FunctionDefinition[] | undefined {
    if (!this.shell.frame.ownShell && !this.exported.has(name)) return undefined;
    return (
      this.definitionsOf(name) ??
      (this.foreign.has(name) ? NONE : this.open ? this.source.libraryFunction(name) : undefined)
    );
  }
}
