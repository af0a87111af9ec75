/** Looking for a program or file without running it. */
import type { Distribution } from '../../../model/distribution.js';
import { normalize } from 'node:path';
import type { ExpansionContext } from '../expansion/words.js';
import { type Fact, type Site, absence, presence } from '../state/facts.js';
import { join } from '../state/join.js';
import { type Outcome, type State, either, restricted, withField, withPrinted } from '../state/state.js';
import { extend, fewTraces } from '../state/traces.js';
import {
  type Arguments,
  Flag,
  LoopBit,
  NONEMPTY,
  Restriction,
  type Value,
  type Values,
  anyFlags,
  firstFields,
  isKnown,
  valueOf,
  withFlags,
} from '../state/values.js';

/** What tests and probes need of the shell around them. */
export interface ProbeContext extends ExpansionContext {
  /** Notes that the value names a command, a probe's subject or a sourced file. */
  relyOn(value: Value): void;
  /** Whether the name can only mean a function here. */
  isFunction(name: string, state: State): boolean;
  isInFunction(): boolean;
  readonly target: Distribution | undefined;
}

const PROGRAM_NAME = /^(?!\d+$)(?:[\w[][^\s*?{}=%,]*|\/[^*?[{}:\n]*)$/;
const FOUND_TEXT: Values = [valueOf(NONEMPTY, Flag.none)];
const NOTHING_FOUND: Values = [valueOf('', Flag.lookedUp)];

/** A name that could be a program's: no option, number, glob or placeholder. */
export function isProgramName(text: string): boolean {
  return PROGRAM_NAME.test(text) && isKnown(text);
}

/** `$dir/name` gives `/name` only if $dir is set in a way that was not followed. */
export function hasLostFolder({ text, flags }: Value): boolean {
  return text.lastIndexOf('/') === 0 && !(flags & Flag.literal);
}

export function normalName(text: string): string {
  return text[0] === '/' && /\/[./]/.test(text) ? normalize(text) : text;
}

/** A name that was passed to a function belongs where it is written. */
export function siteOf({ origin }: Value, site: Site): Site {
  if (origin === undefined || origin.isWidened) return site;
  const steps = site.chain.filter((step) => !step.startsWith('$'));
  const { file, line, chain } = origin.site;
  return { file, line, chain: steps.length === 0 ? chain : chain.concat(steps), position: site.position };
}

/** The two sides of a probe. Unless it `isCertain` what was looked for, a failure says nothing. */
export function probeFor(state: State, found: readonly Fact[], isCertain: boolean): Outcome {
  const traces = fewTraces(state.traces);
  return {
    ok: withField(state, 'traces', extend(traces, [found])),
    fail: withField(
      state,
      'traces',
      isCertain ? extend(traces, [[absence(found[0]!, state.restriction)]]) : traces,
    ),
  };
}

/** The outcome of a test for one operand, which may have several values. */
export function probe(
  context: ProbeContext,
  state: State,
  operand: Values,
  kind: Fact['kind'],
  site: Site,
): Outcome {
  const found: Fact[] = [];
  for (let i = 0; i < operand.length; i++) {
    const value = operand[i]!;
    // Which data file a function looks at is not worth following each of its calls for.
    if (kind === 'program' || !context.isInFunction()) context.relyOn(value);
    if (
      !isProgramName(value.text) ||
      (value.flags & Restriction.foreign && state.restriction !== Restriction.foreign)
    ) {
      continue;
    }
    const name = normalName(value.text);
    if (!found.some((fact) => fact.name === name)) found.push(presence(name, kind, siteOf(value, site)));
  }
  if (found.length === 0) return either(state);
  if (!(anyFlags(operand) & Flag.preference)) return probeFor(state, found, found.length === 1);
  // The user's own choice is there, unless a setting names one that is not.
  const { ok, fail } = probeFor(state, found, false);
  return { ok, fail: restricted(fail, Restriction.option) };
}

const asLookedUp = (value: Value): Value =>
  withFlags(value, (value.flags & (Flag.preference | LoopBit.all)) | Flag.lookedUp);

/** `command -v`, `type`, `hash` and `which`. Each name must be found, unless the paths that they print are used: then any one will do. */
export function probePrograms(
  context: ProbeContext,
  args: Arguments,
  site: Site,
  state: State,
  prints: 'path' | 'text' | 'nothing',
): Outcome {
  let outcome: Outcome | undefined;
  for (let i = 0; i < args.length; i++) {
    const operand = firstFields(args[i]!);
    if (operand[0]?.text.startsWith('-')) continue;
    const programs = operand.filter(({ text }) => !context.isFunction(text, state));
    const isChoice = state.output !== undefined && prints === 'path';
    let { ok, fail } = probe(
      context,
      outcome?.[isChoice ? 'fail' : 'ok'] ?? state,
      programs,
      'program',
      site,
    );
    if (state.output !== undefined && prints !== 'nothing') {
      ok = withPrinted(ok, prints === 'path' && operand.length > 0 ? operand.map(asLookedUp) : FOUND_TEXT);
      if (prints === 'path' && fail.output!.every(({ text }) => text === '')) {
        fail = withPrinted(fail, NOTHING_FOUND);
      }
    }
    if (!outcome) outcome = { ok, fail };
    else outcome = isChoice ? { ok: join(outcome.ok, ok), fail } : { ok, fail: join(outcome.fail, fail) };
  }
  return outcome ?? either(state);
}
