/** rpm's generator protocol: paths in, dependencies of one type out. */
import type { DependencyType, Diagnostic } from '../model/report.js';
import { sortedSet } from '../model/text.js';
import type { AnalyzeOptions } from '../pipeline/options.js';
import { analyseList } from '../pipeline/pipeline.js';
import { type Setup, setUp } from '../pipeline/setup.js';
import { multifileLines, plainLines } from '../report/text.js';
import { type Arguments, libraryOptions } from './options.js';
import { printOutcome } from './print-report.js';
import { say } from './terminal.js';

type Listed = Awaited<ReturnType<typeof analyseList>>;

const CONTROL_CHARACTER = /[\0-\x08\n-\x1f\x7f]/;

export function setUpGenerator(args: Arguments, options: AnalyzeOptions): Promise<Setup> {
  return setUp({
    ...libraryOptions(args),
    buildroot: args.buildroot ?? process.env.RPM_BUILD_ROOT,
    ...options,
  });
}

/** Of the files that the operands name, or else standard input. */
export function analyseNamed(setup: Setup, operands: string[], args: Arguments): Promise<Listed> {
  const onTerminal = (): void =>
    say('reqprov: reading file names from the terminal, one a line; end with Ctrl-D');
  return analyseList(setup, { args: operands, nul: args.null, onTerminal });
}

export function printDependencies(outcome: Listed, type: DependencyType, args: Arguments): Promise<number> {
  if (!args.multifile || (args.format ?? 'text') !== 'text') {
    return printOutcome(outcome, args, { text: () => plainLines(outcome, type) });
  }
  const { packages, paths } = outcome;
  const { givenAs } = outcome.files;
  const [first = ''] = givenAs.keys();
  // What a plug-in did not attribute to a file must still reach the package.
  const nameOf = (file: string | null): string => givenAs.get(file ?? first) ?? '';
  const message = 'a name with a newline or another control character cannot stand in a ;PATH line';
  const errors = sortedSet(packages[0]!.decisions.map(({ use }) => use.file ?? first))
    .filter((file) => CONTROL_CHARACTER.test(nameOf(file)))
    .map((file): Diagnostic => ({ level: 'error', method: null, file, message }));
  const printable = paths.filter((path) => !CONTROL_CHARACTER.test(path));
  return printOutcome({ ...outcome, diagnostics: outcome.diagnostics.concat(errors) }, args, {
    text: () => multifileLines(outcome, type, nameOf, printable),
  });
}
