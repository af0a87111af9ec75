import { FUNCTION_LIST, readFunctionList } from '../src/formats/function-list.js';
import { ShellPackage } from '../src/formats/shell/package.js';
import type { Verdict } from '../src/formats/shell/verdicts.js';
import { type Context, type Details, type Output, defineMethod } from '../src/method.js';

const packageOf = (context: Context): ShellPackage => new ShellPackage(context);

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
  if (listed)
    out.capability(listed, {
      ...details,
      weak,
      chain: [name],
      explanation: `${FUNCTION_LIST} lists the function`,
    });
  else if (kind === 'source' && name.includes('/'))
    out.path(name, { ...details, weak, explanation: details.explanation ?? 'it is sourced' });
  else if (kind === 'command' || kind === 'source')
    out.command(name, { ...details, weak, probed: verdict.probed });
  else out.skip(name, kind, details);
}

export default defineMethod({
  run(file, _out, context) {
    context.shared(packageOf).add(file);
  },

  // Only when every script is read is it known which files are libraries, and which functions they define.
  finish(out, context) {
    const scripts = context.shared(packageOf);
    for (const { entry, verdicts } of scripts.finish()) {
      for (const verdict of verdicts) {
        const { site, explanation } = verdict;
        // What a library needs is needed by the script, when nobody asked about the library itself.
        if (context.isListed(site.file))
          report(verdict, out.about(site.file), { line: site.line, chain: site.chain, explanation }, context);
        else
          report(
            verdict,
            out.about(entry),
            { chain: [`${site.file}:${site.line}`, ...site.chain], explanation },
            context,
          );
      }
    }
    for (const { level, file, line, message } of scripts.problems)
      out.about(file)[level === 'error' ? 'error' : 'warn'](message, { line });
  },
});
