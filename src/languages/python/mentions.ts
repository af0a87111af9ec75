/** The lines that call a function, or hand it to something that may. */
import { detached } from '../../model/text.js';
import { Flow, UNCALLED, UNSEEN } from '../flow/flow.js';
import { SETS_HANDLER } from '../flow/signs.js';
import { type FlowState, catching } from '../flow/walk.js';
import { IMPORT_ERROR, type Places } from './tree.js';
import { isStandard } from './standard-library.js';
import type { Statement } from './statements.js';

interface Imported {
  name: string;
  level: number;
}

export interface Reference {
  /** `f`, `Class` or `Class.method`, after the name of its module if it is imported. */
  name: string;
  /** The number of dots before that module. Undefined for a function of the file itself. */
  level: number | undefined;
}

export interface Mention extends Reference {
  line: number | undefined;
  flow: Flow;
}

const DEFINITION = /^(?:async\s+)?(?:def|class)\s+(\w+)/;
const CALLED = /(?<![\w.])([A-Za-z_]\w*)((?:\.\w+)*)(\()(?:[^()]*\)(\.\w+)\()?/g;
const NAMED = /(?<![\w.])([A-Za-z_]\w*)((?:\.\w+)*)(\()?(?:(?<=\()(?=[^()]*\)(\.\w+)\())?/g;
const BY_NAME = /\b(?:globals|locals|vars|eval)\(|\bsys\.modules\b|\b(?:fire|argh)\./;

export class Mentions {
  private readonly defined = new Set<string>();
  private readonly imported = new Map<string, Imported>();
  /** The call that gave each variable its latest value. */
  private readonly instances = new Map<string, string>();
  /** Nothing imports a script, so all that leads to its functions stands in it. */
  private readonly isClosed: boolean;

  constructor(
    private readonly statements: readonly Statement[],
    isScript: boolean,
    private readonly found: Mention[],
  ) {
    for (const { code } of statements) this.defined.add(DEFINITION.exec(code)?.[1] ?? '');
    this.isClosed = isScript && !statements.some(({ code }) => BY_NAME.test(code));
  }

  bind(alias: string, { name, level, line, around }: Imported & { line: number; around: FlowState }): void {
    if (level === 0 && isStandard(name.split('.', 1)[0]!)) return;
    const top = alias.split('.', 1)[0]!;
    this.imported.set(top, { name: alias === name ? top : name, level });
    // Whoever imports the name from here calls the function there.
    if (alias !== name && around.flow.within === undefined) {
      this.found.push({ name, level, line, flow: Flow.start(detached(alias)) });
    }
  }

  read({ code, line }: Statement, placeOf: Places, at: number): void {
    const { inClass, flow } = placeOf(at);
    if (/^(?:import|from)\b/.test(code)) return;
    const defined = DEFINITION.exec(code)?.[1];
    if (defined) return this.define(defined, inClass, flow, at);
    if (!this.isClosed && !code.includes('(')) return;
    for (const { 1: first, 2: rest, 3: bracket, 4: method, index } of code.matchAll(
      this.isClosed ? NAMED : CALLED,
    )) {
      const isOwn = (first === 'self' || first === 'cls') && inClass !== undefined;
      const name = (isOwn ? inClass : rest ? (this.instances.get(first!) ?? first!) : first!) + rest!;
      const place = placeOf(at, index);
      // A function that is called where a handler names ImportError may import what is missing.
      const here = catching(place, IMPORT_ERROR) ? place.flow.under('caught') : place.flow;
      const isCalled = bracket !== undefined || /\batexit\./.test(code);
      const way = isCalled ? here : here.under(SETS_HANDLER.test(code) ? 'signal' : 'in-function');
      this.add(name, line, way);
      if (method) this.add(name + method, line, way);
    }
    const [, variable, maker] = /^(\w+)\s*=\s*((?:\w+\.)*[A-Z]\w*)\(/.exec(code) ?? [];
    if (variable) this.instances.set(variable, maker!);
  }

  /** Code that is not seen may call a method, a decorated function, and any function of a module. */
  private define(name: string, inClass: string | undefined, flow: Flow, at: number): void {
    const isMethod = inClass !== undefined && flow.within === undefined;
    const isHidden = this.isClosed && !isMethod && !this.statements[at - 1]?.code.startsWith('@');
    const part = !isMethod ? name : name === '__init__' ? inClass : `${inClass}.${name}`;
    this.found.push({
      name: detached(part),
      level: undefined,
      line: undefined,
      flow: isHidden ? UNCALLED : UNSEEN,
    });
  }

  /** Undefined for a name that is neither imported nor one of the file's functions and classes. */
  referenceOf(given: string, inClass?: string): Reference | undefined {
    const name = inClass ? given.replace(/^(?:self|cls)\./, `${inClass}.`) : given;
    const top = name.split('.', 1)[0]!;
    if (top !== '' && this.defined.has(top)) return { name: detached(name), level: undefined };
    const module = this.imported.get(top);
    return module && { name: detached(module.name + name.slice(top.length)), level: module.level };
  }

  private add(name: string, line: number, flow: Flow): void {
    const reference = this.referenceOf(name);
    if (reference) this.found.push({ name: reference.name, level: reference.level, line, flow });
  }
}
