import { alternativesOf, parseSimple } from '../model/dependency.js';
import { baseName, usrTwin } from '../model/paths.js';
import type { Finding, Report, Skipped } from '../model/report.js';
import { printable } from '../model/text.js';
import type { Decided } from '../policy/policy.js';
import { findingOf, reportOf } from './assemble.js';
import { type Tint, painter } from './colour.js';
import { tagOf } from '../model/tags.js';
import { SKIP_WORDING, describePath, stepsOf } from './trace.js';

export interface WhySettings {
  sourceLine(file: string, line: number): string | undefined;
  colour: boolean;
}

const MAX_SOURCE_LINE = 200;

function isAbout(subject: string, result: Finding | Skipped): boolean {
  const { dependency = '', command = '', path = '' } = result;
  const owners = 'owners' in result ? (result.owners ?? []) : [];
  // Each member of `(a or b)` has a finding of its own, which names its package among the owners.
  const members = command ? [] : alternativesOf(dependency).map((member) => parseSimple(member)?.name);
  return [dependency, command, baseName(command), path, usrTwin(path), ...members, ...owners].includes(
    subject,
  );
}

/** The part of a report that concerns a package, path, command or capability. */
export function reportAbout(subject: string, decided: Decided): Report {
  const report = reportOf(decided, (decision) => {
    const [finding, { weight }] = [findingOf(decision), decision];
    if (!isAbout(subject, finding)) return [];
    return weight
      ? { ...finding, rule: weight.rule.name, needReason: weight.reason, steps: weight.steps() }
      : finding;
  });
  return { ...report, skipped: report.skipped.filter((skip) => isAbout(subject, skip)) };
}

function verdictOf(result: Finding | Skipped): [label: string, colour: Tint, reason: string] {
  if ('reason' in result) {
    const cause = `${result.command ?? result.dependency} ${SKIP_WORDING[result.reason]}`;
    const detail = result.reason === 'self' || result.reason === 'not-found' ? undefined : result.explanation;
    return [`skipped (${result.reason})`, 'cyan', detail ? `${cause}: ${detail}` : cause];
  }
  const { type, explanation, command, scriptlet, method, satisfiedBy } = result;
  const usual =
    result.need !== 'optional' && result.need && command
      ? 'it runs without a check that it is installed'
      : `${method} says so`;
  const reason = (explanation ?? usual) + (satisfiedBy ? `; satisfied by ${satisfiedBy}` : '');
  if (type === 'requires') return [`hard (${tagOf(type, scriptlet)})`, 'red', reason];
  return type === 'recommends' || type === 'suggests'
    ? [`weak (${tagOf(type)})`, 'yellow', reason]
    : [tagOf(type), 'green', reason];
}

/** A paragraph for each finding and skip: the place, the source line, the chain and the verdict. */
export function* whyLines(
  { findings, skipped }: Report,
  { sourceLine, colour }: WhySettings,
): Generator<string> {
  const paint = painter(colour);
  for (const [position, result] of [...findings, ...skipped].entries()) {
    const { file, line, method, via } = result;
    if (position > 0) yield '';
    const origin = result.package ? `${method}, package ${result.package}` : method;
    yield `${paint('bold', `${file ?? '(no file)'}${line ? `:${line}` : ''}`)} (${printable(origin)})`;
    const source = file !== null && line ? sourceLine(file, line)?.trim() : undefined;
    if (source) {
      yield `  | ${printable(source.slice(0, MAX_SOURCE_LINE))}${source.length > MAX_SOURCE_LINE ? '...' : ''}`;
    }
    yield `  ${printable(stepsOf(result).join(' -> '))}${via ? ` (via ${via})` : ''}`;
    const [label, tint, reason] = verdictOf(result);
    yield `  ${paint(tint, label)}: ${printable(reason)}`;
    if ('needReason' in result && result.needReason) {
      if (result.steps!.length > 1) yield `  path: ${printable(describePath(result.steps!))}`;
      yield `  ${result.need}: ${printable(result.needReason)} [${result.rule}]`;
    }
  }
}
