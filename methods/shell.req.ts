import { FUNCTION_LIST, readFunctionList } from '../src/formats/function-list.js';
import { ShellPackage } from '../src/shell/index.js';
import type { Verdict } from '../src/shell/verdicts/judge.js';
import { type Context, type Details, type Output, defineMethod } from '../src/method.js';

/** `DIR(function)`, if the list of the script's folder has the function. */
function listedFunction(name: string, file: string, { buildroot, host }: Context): string | undefined {
  const folder = file.slice(0, file.lastIndexOf('/'));
  const list = buildroot.open(`${folder}/${FUNCTION_LIST}`) ?? host.open(`${folder}/${FUNCTION_LIST}`);
  return list?.parse(readFunctionList)?.functions.has(name) ? `${folder}(${name})` : undefined;
}

function report(verdict: Verdict, out: Output, details: Details, context: Context): void {
  if (verdict.kind === 'one-of') return out.oneOf(verdict.names, details);
  const { kind, name, site } = verdict;
  const weak = 'weak' in verdict && verdict.weak;
  const listed = verdict.mayBeFunction ? listedFunction(name, site.file, context) : undefined;
  if (listed) {
    out.capability(listed, {
      ...details,
      weak,
      chain: [name],
      explanation: `${FUNCTION_LIST} lists the function`,
    });
  } else if (kind === 'source' && name.includes('/')) {
    out.path(name, { ...details, weak, explanation: details.explanation ?? 'it is sourced' });
  } else if (kind === 'command' || kind === 'source') {
    out.command(name, { ...details, weak, probed: verdict.probed });
  } else out.skip(name, kind, details);
}

function packageOf(context: Context): ShellPackage {
  return new ShellPackage(context, {
    verdict(verdict, entry) {
      const { site, explanation } = verdict;
      const { file, line, chain } = site;
      // What a library needs is needed by the script, when nobody asked about the library itself.
      if (context.isListed(file)) report(verdict, context.about(file), { line, chain, explanation }, context);
      else {
        report(verdict, context.about(entry), { chain: [`${file}:${line}`, ...chain], explanation }, context);
      }
    },
    problem: (level, file, message, line) => context.about(file)[level](message, { line }),
  });
}

export default defineMethod({
  run: (file, _out, context) => context.shared(packageOf).add(file),
  // Only when every program is read is it known which files are libraries.
  finish: (_out, context) => context.shared(packageOf).finish(),
});
