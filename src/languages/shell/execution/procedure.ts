/**
 * The summaries of one function or sourced file. An input that keeps changing is widened, which is to say taken as
 * unknown, unless that would hide a command or a guard.
 */
import type { Site } from '../state/facts.js';
import type { Variables } from '../state/state.js';
import {
  type Arguments,
  Flag,
  Restriction,
  INHERITED,
  NO_FACTS,
  UNKNOWN,
  type Values,
  anyFlags,
} from '../state/values.js';
import { isFunctionKey } from './functions.js';
import type { Summary, Widening } from './summary.js';

/** The parts of a call on which the body's behaviour depends. */
export interface Request {
  /** Sums up the frame and the shell's options. */
  readonly context: string;
  readonly site: Site;
  readonly args: Arguments;
  readonly variables: Variables;
  /** Its outcome decides whether something is needed, so its arguments and its flags are taken as they are. */
  readonly isDecisive: boolean;
}

/** Bodies this cheap are followed at every call, and any body in its first few contexts. */
const CHEAP_STEPS = 24;
const EXACT_CONTEXTS = 2;
const KEPT_SUMMARIES = 4;
/** Once a body has cost this much, calls with the same arguments share a summary, and so the line of their findings. */
const STEPS_FOR_EACH_SITE = 500;

export class Procedure {
  isActive = false;
  /** The steps of its most expensive pass. */
  cost = 0;
  passes = 0;
  /** The steps of all its passes. */
  spent = 0;
  /** It may end the script. */
  exits = false;
  /** Its status tells what probes showed. */
  answers = false;
  /**
   * How many of its arguments have named commands. Those are never widened, and with any, each place that calls it has
   * its own summaries, and so its own findings.
   */
  usedArguments = 0;
  private latest: Summary | undefined;
  private summaries: Map<string, Summary[]> | undefined;
  private varying: Set<string> | undefined;
  /** The inputs that name commands. */
  private significant: Set<string> | undefined;
  private programs: Set<string> | undefined;

  get isCheap(): boolean {
    return this.passes > 0 && this.cost <= CHEAP_STEPS;
  }

  /** The summary that fits a call. Without one, it notes which variables were in the way. */
  find(request: Request): Summary | undefined {
    if (this.latest === undefined) return undefined;
    const mayWiden = (values: Values): boolean => this.mayWiden(values, request);
    let fewest: string[] | undefined;
    for (const summary of this.summaries!.get(this.keyOf(request, this.widensArguments(request))) ?? []) {
      if (!summary.takes(request.args)) continue;
      const changed = summary.changedIn(request.variables, mayWiden);
      if (changed.length === 0) return summary;
      if (fewest === undefined || changed.length < fewest.length) fewest = changed;
    }
    if (this.passes < EXACT_CONTEXTS) return undefined;
    for (const name of fewest ?? this.latest.changedIn(request.variables, mayWiden)) {
      if (!isFunctionKey(name)) (this.varying ??= new Set()).add(name);
    }
    return undefined;
  }

  wideningFor(request: Request, keepsArguments: boolean): Widening {
    const standIn = (flags: number): Values => [
      { text: UNKNOWN, flags, facts: NO_FACTS, origin: { site: request.site, isWidened: true } },
    ];
    const widening = new Map<string, Values>();
    this.varying?.forEach((name) => {
      if (!this.significant?.has(name) && this.mayWiden(request.variables.get(name) ?? INHERITED, request)) {
        widening.set(name, standIn(Flag.none));
      }
    });
    return !keepsArguments && this.widensArguments(request)
      ? widening.set('@', standIn(Flag.open))
      : widening;
  }

  /** Returns the inputs that were too wide. With any, the body must be followed once more. */
  keep(summary: Summary, request: Request): string[] {
    const tooWide = summary.tooWide();
    for (const name of tooWide) (this.significant ??= new Set()).add(name);
    this.usedArguments = Math.max(this.usedArguments, summary.usedArguments);
    if (tooWide.length > 0) return tooWide;
    summary.programs.forEach((key) => (this.programs ??= new Set()).add(key));
    const key = this.keyOf(request, summary.widening.has('@'));
    this.summaries ??= new Map();
    this.summaries.set(key, [summary, ...(this.summaries.get(key)?.slice(0, KEPT_SUMMARIES - 1) ?? [])]);
    this.latest = summary;
    return tooWide;
  }

  /** A value that names a system or holds a probe's result is not widened, or the commands that it guards would become hard. */
  private mayWiden(values: Values, { isDecisive }: Request): boolean {
    if (anyFlags(values) & (Restriction.foreign | Restriction.distribution)) return false;
    return !values.some(
      ({ facts }) => facts.length > 0 && (isDecisive || facts.some(({ key }) => this.programs?.has(key))),
    );
  }

  private widensArguments(request: Request): boolean {
    const { args, isDecisive } = request;
    if (this.passes < EXACT_CONTEXTS || isDecisive || args.length <= this.usedArguments) return false;
    return args.every((values, i) => i < this.usedArguments || this.mayWiden(values, request));
  }

  private keyOf({ context, site, args }: Request, widensArguments: boolean): string {
    const isBySite = this.usedArguments > 0 && this.spent <= STEPS_FOR_EACH_SITE;
    let key = isBySite ? `${context} ${site.file} ${site.line}` : context;
    const count = widensArguments ? this.usedArguments : args.length;
    for (let i = 0; i < count; i++) key += ` ${args[i]![0]?.text.slice(0, 64)}`;
    if (widensArguments) key += '*';
    return key;
  }
}
