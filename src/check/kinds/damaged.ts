import type { Kind } from './kind.js';

/** A package that cannot be read at all never becomes a Comparison. */
export const damaged: Kind = {
  name: 'damaged',
  find: ({ inspection: { refusal } }) =>
    refusal ? [{ level: 'error', dependency: null, reason: `dpkg refuses to unpack it: ${refusal}` }] : [],
};
