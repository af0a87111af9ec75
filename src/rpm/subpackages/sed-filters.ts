/** ALT's `%filter_from_requires` and `%filter_from_provides`, which pass the dependencies through a sed script. */
import { isDependency } from '../../model/dependency.js';
import { failure } from '../../model/diagnostics.js';
import { quoted } from '../../model/errors.js';
import { asSkipped } from '../../model/skipped.js';
import type { Use, Uses } from '../../model/use.js';
import { isRequirement } from '../../need/weighing.js';
import { describeFailure, runProcess } from '../../system/process.js';

/** What the script makes of each line. With `--sandbox`, it can neither run programs nor touch files. */
async function sed(script: string, lines: readonly string[]): Promise<Map<string, string[]>> {
  const input = lines.map((line) => `${line}\n`).join('');
  // `=` prints the number of each line before what is left of it.
  const result = await runProcess(['sed', '--sandbox', '-e', '=', '-e', script], { input, seconds: 10 });
  if (result.failure) throw new Error(`sed ${describeFailure(result)}`);
  const results = new Map<string, string[]>();
  let current: string[] = [];
  for (const line of result.stdout.split('\n').filter(Boolean)) {
    if (line === `${results.size + 1}`) results.set(lines[results.size]!, (current = []));
    else if (isDependency(line.trim())) current.push(line.trim());
    else throw new Error(`it gives ${quoted(line)}, which is no valid dependency`);
  }
  return results;
}

/** `scripts` has one for `req` and one for `prov`. */
export async function filteredBySed<T extends Uses>(
  results: T,
  scripts: Record<string, string | undefined>,
): Promise<T> {
  let { uses } = results;
  const [skipped, diagnostics] = [[...results.skipped], [...results.diagnostics]];
  for (const [macro, script, concerns] of [
    ['%filter_from_requires', scripts.req, (use: Use) => isRequirement(use) && !use.scriptlet],
    ['%filter_from_provides', scripts.prov, (use: Use) => use.type === 'provides'],
  ] as const) {
    if (!script) continue;
    try {
      const edited = await sed(script, [
        ...new Set(uses.filter(concerns).map(({ dependency }) => dependency)),
      ]);
      uses = uses.flatMap((use) => {
        const left = concerns(use) ? (edited.get(use.dependency) ?? []) : [use.dependency];
        if (left.length === 0) {
          skipped.push(asSkipped({ ...use, explanation: `${macro} deletes it` }, 'excluded'));
        }
        // What was found for the old name says nothing of the new one.
        const renamed = {
          ...use,
          via: undefined,
          owners: undefined,
          facts: { ...use.facts, isUnknown: false },
        };
        return left.map((dependency) => (dependency === use.dependency ? use : { ...renamed, dependency }));
      });
    } catch (error) {
      diagnostics.push(failure(`${macro}: ${(error as Error).message}`));
    }
  }
  return { ...results, uses, skipped, diagnostics };
}
