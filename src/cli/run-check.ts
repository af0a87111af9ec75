import { writeFileSync } from 'node:fs';
import { Baseline } from '../check/baseline.js';
import { type CheckOptions, checkEach } from '../check/check.js';
import { jsonPrinter } from '../check/output/json.js';
import { sarifPrinter } from '../check/output/sarif.js';
import { textPrinter } from '../check/output/text.js';
import { UsageError, causeOf } from '../model/errors.js';
import { toBytes } from '../model/text.js';
import { describeDiagnostic } from '../report/trace.js';
import { readNames } from '../runner/argv-file-action.js';
import { stat } from '../system/files.js';
import { ownVersion } from '../system/installation.js';
import { type Arguments, libraryOptions } from './options.js';
import { printDiagnostics } from './print-report.js';
import { printLines, say, showProgress, wantsColour } from './terminal.js';

type CheckArguments = Omit<Arguments, 'format'> & {
  format?: 'text' | 'json' | 'sarif';
  'fail-on'?: 'error' | 'warning' | 'never';
  unused?: boolean;
  baseline?: string;
  'write-baseline'?: string;
};

const FAILING = { error: ['error'], warning: ['error', 'warning'], never: [] as string[] };

/** One that is written anew keeps the comments of its file. */
function baselineOf({ baseline, 'write-baseline': target }: CheckArguments): Baseline | undefined {
  if (baseline !== undefined) return Baseline.read(baseline);
  if (target === undefined) return undefined;
  return stat(target)?.size ? Baseline.read(target) : new Baseline(target);
}

async function targetsOf(operands: string[], nul: boolean | undefined): Promise<string[]> {
  if (operands.length > 0 && !operands.includes('-')) return operands;
  if (operands.length === 0 && process.stdin.isTTY) return [];
  return [...operands.filter((operand) => operand !== '-'), ...(await readNames({ nul }))];
}

export async function runCheck(operands: string[], args: CheckArguments): Promise<number> {
  const { format, verbose = 0, unused, 'write-baseline': target } = args;
  const printer =
    format === 'json'
      ? jsonPrinter()
      : format === 'sarif'
        ? sarifPrinter(ownVersion())
        : textPrinter(verbose > 0 || !!unused, wantsColour());
  const options: CheckOptions = {
    ...libraryOptions({ ...args, format: undefined, verbose: Math.max(verbose - 1, 0) }),
    unused,
    downloadSymbols: args['download-symbols'],
    progress: (done, total) => showProgress(() => `analysing, ${done} of ${total} packages`),
  };
  const baseline = baselineOf(args);
  const failing = FAILING[args['fail-on'] ?? 'error'];
  let status = 0;
  const diagnostics = await checkEach(await targetsOf(operands, args.null), options, {
    baseline,
    acceptsAll: target !== undefined,
    checked(result) {
      new Set(result.diagnostics.map(describeDiagnostic)).forEach((line) => say(`${result.name}: ${line}`));
      printLines([...printer.head.splice(0), ...printer.lines(result)]);
      if (result.problems.some(({ level }) => failing.includes(level))) status = 1;
    },
  });
  printDiagnostics(diagnostics);
  printLines(printer.tail(diagnostics));
  try {
    if (target !== undefined) writeFileSync(toBytes(target), baseline!.updatedText());
  } catch (error) {
    throw new UsageError(`cannot write the baseline ${target}: ${causeOf(error)}`);
  }
  return status;
}
