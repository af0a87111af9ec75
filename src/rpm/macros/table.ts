export interface Macro {
  body: string;
  /** The getopt string of a parametric macro; undefined for a plain one. */
  options?: string;
  /** The depth of parametric calls at which it was defined. 0 is global. */
  level: number;
  /** An argument such as `%1`: never expanded again, and invisible to inner calls. */
  automatic?: boolean;
  /** The definition that this one hides. */
  hidden?: Macro;
}

/** A stack of definitions for each name. */
export class MacroTable {
  private macros = new Map<string, Macro>();
  /** For each parametric call in progress, the names that it has defined. */
  private scopes: string[][] = [];

  get level(): number {
    return this.scopes.length;
  }

  get(name: string): Macro | undefined {
    const macro = this.macros.get(name);
    return macro?.automatic && macro.level < this.level ? undefined : macro;
  }

  push(name: string, macro: Omit<Macro, 'hidden'>): void {
    this.macros.set(name, { ...macro, hidden: this.macros.get(name) });
    this.scopes[macro.level - 1]?.push(name);
  }

  pop(name: string): void {
    const hidden = this.macros.get(name)?.hidden;
    if (hidden) this.macros.set(name, hidden);
    else this.macros.delete(name);
  }

  /** Runs the body of a parametric macro. What it defines at its own level is gone afterwards. */
  inScope<T>(action: () => T): T {
    const names: string[] = [];
    const level = this.scopes.push(names);
    try {
      return action();
    } finally {
      for (const name of names) while ((this.macros.get(name)?.level ?? 0) >= level) this.pop(name);
      this.scopes.length = level - 1;
    }
  }

  entries(): IterableIterator<[string, Macro]> {
    return this.macros.entries();
  }

  /** Returns a function that puts the table back as it is now. */
  checkpoint(): () => void {
    const saved = new Map(this.macros);
    return () => {
      this.macros = saved;
      this.scopes = [];
    };
  }
}
