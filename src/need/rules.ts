/** The one table that says how much each role and circumstance matters. src/explain/ has an example of each rule. */
import type { Circumstance, Way } from '../model/facts.js';
import { NEED_LEVELS, type NeedLevel, type ProblemLevel } from '../model/report.js';
import type { Facts, Use } from '../model/use.js';

type Grade = readonly [need: NeedLevel, level: ProblemLevel];

const CERTAIN: Grade = ['core', 'error'];
const LIKELY: Grade = ['core', 'warning'];
const FEATURE: Grade = ['feature', 'warning'];
const SIDE: Grade = ['feature', 'note'];
const OPTIONAL: Grade = ['optional', 'note'];

/** From the strongest. In a reason, ENTRY is the file where the path begins, and COUNT is such as "3 of the 4". */
const TABLE = {
  proved: [CERTAIN, "the package's tests fail without it"],
  'main-command': [CERTAIN, 'the main command ENTRY needs it'],
  'only-command': [CERTAIN, "the package's only command needs it"],
  application: [CERTAIN, 'the program that ENTRY starts needs it'],
  service: [CERTAIN, 'the service ENTRY needs it'],
  scriptlet: [CERTAIN, 'a scriptlet needs it'],
  library: [CERTAIN, 'the library ENTRY needs it'],
  metadata: [CERTAIN, "the package's own metadata requires it"],
  linked: [CERTAIN, 'the command ENTRY cannot start without it'],
  'most-commands': [CERTAIN, 'COUNT commands need it'],
  'most-files': [CERTAIN, "COUNT files that do the package's job need it"],
  'most-subcommands': [CERTAIN, 'COUNT branches that a run chooses from need it'],

  'one-subcommand': [LIKELY, 'only a few of the subcommands need it'],
  'one-case': [LIKELY, 'only one kind of input or value needs it'],
  'other-module': [LIKELY, 'only the module ENTRY needs it, and the package starts without that'],
  'config-script': [LIKELY, 'a config script needs it, which must also work before any dependency is there'],
  'maybe-a-function': [LIKELY, 'it may be a function of a library that could not be read'],
  'own-copy': [LIKELY, 'the package has a copy of it, which may be the one that is loaded'],
  listed: [LIKELY, "the package's metadata lists it, which nothing enforces when it runs"],
  'outside-service': [
    LIKELY,
    'it is asked for while the program runs, and the system may have it from elsewhere',
  ],
  silenced: [LIKELY, 'its error messages are discarded, so the code may expect it to be missing'],
  'probed-elsewhere': [LIKELY, 'the same script probes for it elsewhere, and goes on without it'],
  'local-file': [LIKELY, 'it lies under /etc, where an administrator may make it'],
  'if-present': [LIKELY, 'it runs only where some other file or program is present'],

  'minor-command': [FEATURE, 'only ENTRY needs it, which does not do the main job'],
  option: [FEATURE, 'only an option, a setting or a switch that is off by default leads to it'],
  condition: [FEATURE, 'it stands under a condition that may not hold'],
  'in-function': [FEATURE, 'it stands in a function that a run may never call'],
  'plug-in': [FEATURE, 'only a plug-in, hook or job needs it'],
  recorded: [FEATURE, "a run of the package's tests has used it"],
  aside: [FEATURE, 'only a minor part of what is itself a minor part of the package needs it'],

  unreached: [SIDE, 'only ENTRY needs it, and nothing in the package was seen to run that'],
  setting: [SIDE, 'it is needed only if a setting chooses it over others'],
  'environment-choice': [SIDE, "it is needed only if the user's desktop or environment chooses it"],
  fallback: [SIDE, 'it runs only after something else has failed'],
  'becoming-root': [SIDE, 'it runs only to become root'],
  'older-runtime': [SIDE, 'only an older version of the interpreter needs it'],
  checkout: [SIDE, 'it runs only in a checkout of the sources'],
  signal: [SIDE, 'it runs only when a signal arrives'],
  'error-path': [SIDE, 'it runs only on the way out of an error'],
  help: [SIDE, 'it runs only to show help or a version'],
  'failure-ignored': [SIDE, 'its failure is ignored'],
  host: [SIDE, 'the file is a hook of that very program, and is idle without it'],
  'run-alone': [SIDE, 'it is needed only when the module is run as a program'],
  uncalled: [SIDE, 'nothing was seen to reach the line'],
  bundled: [SIDE, 'only bundled code needs it, and may not be used in that way'],
  'among-data': [
    SIDE,
    'only ENTRY needs it, which lies among the data, and which no command was seen to run',
  ],
  dormant: [SIDE, 'ENTRY may be for another host, such as a browser, and nothing is sure to run it here'],
  test: [SIDE, 'only a test needs it'],
  example: [SIDE, 'only a template or an example needs it'],

  foreign: [OPTIONAL, 'ENTRY is for another machine or C library, and nothing here loads it'],
  'copes-without': [OPTIONAL, "the package's tests use it, and pass without it"],
  'one-of-several': [OPTIONAL, 'it is one of several programs that can be chosen'],
  'on-demand': [OPTIONAL, 'it is loaded only on demand'],
  'other-system': [OPTIONAL, 'only some systems need it'],
  caught: [OPTIONAL, 'the code catches its absence and goes on'],
  probed: [OPTIONAL, 'the code looks for it first, and goes on without it'],
} as const satisfies Record<Circumstance, unknown> & Record<string, readonly [Grade, string]>;

export type RuleName = keyof typeof TABLE | 'stated';

export interface Rule {
  readonly name: RuleName;
  readonly need: NeedLevel;
  readonly level: ProblemLevel;
  readonly reason: string;
  /** The lower, the stronger. */
  readonly rank: number;
}

const STATED_GRADES = [CERTAIN, FEATURE, OPTIONAL];

/** A need that a method states is the weakest rule of its grade. */
export const RULES: readonly Rule[] = [CERTAIN, LIKELY, FEATURE, SIDE, OPTIONAL]
  .flatMap((grade) =>
    [
      ...Object.entries(TABLE).flatMap(([name, [own, reason]]) => (own === grade ? { name, reason } : [])),
      ...(STATED_GRADES.includes(grade) ? [{ name: 'stated', reason: 'its method says so' }] : []),
    ].map((rule) => ({ ...rule, name: rule.name as RuleName, need: grade[0], level: grade[1] })),
  )
  .map((rule, rank) => ({ ...rule, rank }));

const BY_NAME = new Map(RULES.map((rule) => [rule.name as string, rule]));

export function ruleNamed(name: keyof typeof TABLE): Rule {
  return BY_NAME.get(name)!;
}

export function statedRule(need: NeedLevel): Rule {
  return RULES.filter(({ name }) => name === 'stated')[NEED_LEVELS.indexOf(need)]!;
}

/** Any rule but those of entries and counts can weaken a step. */
export function isCircumstance(name: unknown): name is Circumstance {
  return name !== 'stated' && (BY_NAME.get(name as string)?.level ?? 'error') !== 'error';
}

export function weaker<T extends Rule | undefined>(a: Rule | undefined, b: T): Rule | T {
  return a !== undefined && (b === undefined || a.rank > b.rank) ? a : b;
}

/** The rule of the weakest circumstance. Undefined for a plain way. */
export function ruleOfWay({ circumstances = [] }: Way): Rule | undefined {
  return circumstances.reduce<Rule | undefined>((rule, name) => weaker(rule, ruleNamed(name)), undefined);
}

/** The rule of the strongest way. */
export function ruleOfWays(ways: readonly Way[]): Rule | undefined {
  return ways.map(ruleOfWay).reduce((a, b) => a && b && (a.rank < b.rank ? a : b));
}

/** What a line by itself suggests, without the way to its file. */
export function ownNeed(facts?: Facts): NeedLevel {
  return (facts?.stated ?? (facts?.ways && ruleOfWays(facts.ways)))?.need ?? 'core';
}

/** Whether the code at this line fails without it. */
export function isHard({ type, facts }: Pick<Use, 'type' | 'facts'>): boolean {
  return type === undefined ? ownNeed(facts) !== 'optional' : type === 'requires';
}
