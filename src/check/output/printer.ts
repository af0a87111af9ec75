import type { Diagnostic } from '../../model/report.js';
import type { CheckedPackage } from '../report.js';

/** A format of output. It gives each package's lines at once, so that nothing has to be kept. */
export interface Printer {
  /** It comes before the first package. */
  head: string[];
  /** Takes the results of one package, one for each release. */
  lines(results: readonly CheckedPackage[]): string[];
  tail(diagnostics: readonly Diagnostic[]): string[];
}

/** Returns a function that indents the items of a JSON list, and puts a comma before all but the first. */
export function listWriter(): (item: string) => string {
  let count = 0;
  return (item) => `${count++ === 0 ? '    ' : '  , '}${item}`;
}
