import { type Circumstance, under } from '../model/facts.js';
import type { Facts, Use } from '../model/use.js';

type WithFacts = Pick<Use, 'type' | 'facts'>;

export function withFacts<T extends WithFacts>(seen: T, facts: Facts): T {
  return { ...seen, facts: { ...seen.facts, ...facts } };
}

/** With facts that replace whatever strength its method has stated. */
export function restated<T extends WithFacts>(seen: T, facts: Facts): T {
  return { ...withFacts(seen, { stated: undefined, ...facts }), type: undefined };
}

export function weakened<T extends WithFacts>(seen: T, circumstance: Circumstance): T {
  return restated(seen, { ways: under(seen.facts?.ways, circumstance) });
}
