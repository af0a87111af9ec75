import type { Diagnostic, Evidence, Finding, Log, Report, SkipReason, Skipped } from '../model/report.js';

export const SKIP_WORDING: Record<SkipReason, string> = {
  'not-found': 'not found',
  self: 'is in the package itself',
  function: 'is a function',
  dynamic: 'is known only at run time',
  excluded: 'is excluded',
  foreign: 'runs only on another system',
  template: 'is in a template or example that nothing in the package runs',
};

/** From what the file says to what is depended on: `cat`, `/bin/cat`, `coreutils`. */
export function stepsOf(result: Finding | Skipped): string[] {
  const { chain = [], command, path, dependency } = result;
  const owners = 'owners' in result ? result.owners?.join(' | ') : undefined;
  const isBare = command !== undefined && !command.includes('/');
  // The last step of a command is what is printed, so the owners of a path that stands for itself are an aside.
  const steps = !isBare
    ? [command, dependency, path, owners]
    : path === dependency && owners
      ? [command, `${path} (provided by ${owners})`]
      : [command, path, dependency];
  const known = steps.filter((step): step is string => !!step);
  // A package is often named like its command, but a path is not repeated.
  return [...chain, ...known.filter((step, i) => step !== known[i - 1])];
}

export function describePath(steps: readonly { file: string; line?: number | null }[]): string {
  return steps.map(({ file, line }) => (line ? `${file}:${line}` : file)).join(' -> ');
}

export function describeDiagnostic({ level, method, file, line, message }: Diagnostic): string {
  const place = file !== null && line !== undefined ? `${file}:${line}` : file;
  return [method ?? 'reqprov', place, level, message].filter(Boolean).join(': ');
}

/** Logs each resolution once a file at level 1, and each skip with its line at level 2. */
export function traceReport({ findings, skipped }: Report, log: Log): void {
  const seen = new Set<string>();
  const say = (level: 1 | 2, { method, file }: Evidence, message: string): void => {
    const line = [method, file, message].filter(Boolean).join(': ');
    if (!seen.has(line)) log(level, line);
    seen.add(line);
  };
  const route = (result: Finding | Skipped): string =>
    stepsOf(result).join(' -> ') + (result.via ? ` (via ${result.via})` : '');
  for (const finding of findings) {
    const usual = finding.type === 'requires' || finding.type === 'provides';
    say(1, finding, route(finding) + (usual ? '' : ` (${finding.type})`));
  }
  for (const skip of skipped) {
    if (skip.reason === 'not-found') say(1, skip, `${skip.command} not found (skip)`);
    else if (skip.reason === 'self') say(1, skip, `${route(skip)} (self)`);
    else say(2, skip, `${skip.command ?? skip.dependency} ${SKIP_WORDING[skip.reason]} (skip)`);
  }
}
