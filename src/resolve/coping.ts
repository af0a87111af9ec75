import { groupBy } from '../model/collections.js';
import type { Use } from '../model/use.js';

const COPES = ['probed', 'caught', 'failure-ignored'];

const copes = ({ facts }: Use): boolean =>
  facts?.ways?.every(({ circumstances }) => circumstances?.some((name) => COPES.includes(name))) ?? false;

/** That a test has used a thing says nothing new, if every line that uses it was seen to go on without it. */
export function withoutNeedlessRecords(uses: Use[]): Use[] {
  if (!uses.some(({ facts }) => facts?.recorded === 'recorded')) return uses;
  const read = groupBy(
    uses.filter(({ facts }) => !facts?.recorded),
    ({ dependency }) => dependency,
  );
  return uses.filter(
    ({ facts, dependency }) => facts?.recorded !== 'recorded' || !read.get(dependency)?.every(copes),
  );
}
