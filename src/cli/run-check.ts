import { Baseline } from '../check/baseline.js';
import { type CheckOptions, checkEach } from '../check/check.js';
import { UsageError, causeOf } from '../model/errors.js';
import { argvFileAction } from '../core/argv-file-action.js';
import { stat, writeAtomically } from '../system/files.js';
import { tuneForLongRun } from '../system/tuning.js';
import { CheckOutput, type OutputArguments } from './check-output.js';
import { type Arguments, libraryOptions } from './options.js';
import { showProgress } from './terminal.js';

type CheckArguments = Omit<Arguments, 'format'> &
  OutputArguments & {
    release?: string[];
    unused?: boolean;
    baseline?: string;
    'write-baseline'?: string;
  };

/** One that is written anew keeps the comments of its file. */
function baselineOf({ baseline, 'write-baseline': target }: CheckArguments): Baseline | undefined {
  if (baseline !== undefined) return Baseline.read(baseline);
  if (target === undefined) return undefined;
  return stat(target)?.size ? Baseline.read(target) : new Baseline(target);
}

async function targetsOf(operands: string[], nul: boolean | undefined): Promise<string[]> {
  if (operands.length > 0 && !operands.includes('-')) return operands;
  if (operands.length === 0 && process.stdin.isTTY) return [];
  const targets = operands.filter((operand) => operand !== '-');
  await argvFileAction((name) => targets.push(name), { nul, asWritten: true });
  return targets;
}

export async function runCheck(operands: string[], args: CheckArguments): Promise<number> {
  const { verbose = 0, unused, 'write-baseline': target } = args;
  const output = new CheckOutput(args, verbose > 0 || !!unused);
  const options: CheckOptions = {
    ...libraryOptions({ ...args, format: undefined, verbose: Math.max(verbose - 1, 0) }),
    unused,
    releases: args.release,
    downloadSymbols: args['download-symbols'],
    progress: (done, total) => showProgress(() => `analysing, ${done} of ${total} packages`),
  };
  const baseline = baselineOf(args);
  const targets = await targetsOf(operands, args.null);
  if (targets.length > 1) tuneForLongRun();
  const diagnostics = await checkEach(targets, options, {
    baseline,
    acceptsAll: target !== undefined,
    checked: (results) => output.add(results),
  });
  const status = output.finish(diagnostics);
  try {
    if (target !== undefined) writeAtomically(target, baseline!.updatedText());
  } catch (error) {
    throw new UsageError(`cannot write the baseline ${target}: ${causeOf(error)}`);
  }
  return status;
}
