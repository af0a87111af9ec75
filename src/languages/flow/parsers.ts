import { createRequire } from 'node:module';

/** Loads a parser when the first file for it is met. None is bundled, so a run without such files pays nothing. */
export const requireParser = createRequire(`${import.meta.dirname}/`);
