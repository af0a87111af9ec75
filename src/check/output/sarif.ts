/** SARIF 2.1.0, as OASIS defines it, with what GitHub's code scanning asks for besides. */
import { createHash } from 'node:crypto';
import { KIND_TOPICS } from '../../explain/problems.js';
import { baseName } from '../../model/paths.js';
import type { Diagnostic } from '../../model/report.js';
import { toBytes } from '../../model/text.js';
import { stringify } from '../../report/json.js';
import { describeDiagnostic } from '../../report/trace.js';
import { withoutVersions } from '../names.js';
import { KINDS } from '../problems.js';
import type { CheckedPackage, PackageProblem, ProblemUse } from '../report.js';
import { type Printer, listWriter } from './printer.js';

/** The path among the sources of an installed file with this digest. */
export type SourceFinder = (digest: string | undefined, installed: string) => string | undefined;

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';

function uriOf(path: string): string {
  const bytes = Buffer.from(toBytes(path)).toString('latin1');
  const escaped = bytes.replace(
    /[^\w/.~+-]/g,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );
  return path.startsWith('/') ? `file://${escaped}` : escaped;
}

/** An installed path is relative to the root of the package. */
function locationOf({ file, line, source }: Omit<ProblemUse, 'command'>, isInPackage = true): object {
  return {
    physicalLocation: {
      artifactLocation: {
        uri: uriOf(file!.replace(/^\/+/, '')),
        uriBaseId: isInPackage ? 'PACKAGEROOT' : undefined,
      },
      region: { startLine: line ?? 1, snippet: source === undefined ? undefined : { text: source } },
    },
  };
}

function resultOf(
  problem: PackageProblem,
  { file, name, version, release, relationsIn, digests }: CheckedPackage,
  isAccepted: boolean,
  sourceOf: SourceFinder | undefined,
): object {
  const { kind, level, dependency, need, uses, path, rule, reason, originalReason, fix } = problem;
  const locate = (use: Omit<ProblemUse, 'command'>): object => {
    const source = sourceOf?.(digests?.[use.file!], use.file!);
    return source ? locationOf({ ...use, file: source }, false) : locationOf(use);
  };
  const [first = locationOf({ file: relationsIn ?? baseName(file), line: 1 }, false), ...others] = uses
    .filter((use) => use.file !== null)
    .map(locate);
  const advice = fix.length > 0 ? ` Add: ${fix.join('; ')}` : '';
  const subject = `${name ?? file}${release ? ` on ${release}` : ''}`;
  // Neither a new version nor a line that moves makes it another alert.
  const identity = [name ?? baseName(file), release, kind, withoutVersions(dependency ?? '')].join('\0');
  const steps = path.map((step) => ({ location: locate(step) }));
  return {
    ruleId: kind,
    ruleIndex: KINDS.findIndex((known) => known.name === kind),
    level,
    message: {
      text: `${subject}: ${kind}${dependency ? ` ${dependency}` : ''}: ${originalReason ?? reason}.${advice}`,
    },
    analysisTarget: { uri: uriOf(file) },
    locations: [first],
    relatedLocations: others.map((location, id) => ({ id, ...location })),
    codeFlows: steps.length > 0 ? [{ threadFlows: [{ locations: steps }] }] : undefined,
    suppressions: isAccepted
      ? [{ kind: 'external', status: 'accepted', justification: originalReason && reason }]
      : undefined,
    partialFingerprints: {
      'problem/v1': `${subject} ${kind} ${dependency}`,
      primaryLocationLineHash: `${createHash('sha256').update(identity).digest('hex').slice(0, 16)}:1`,
    },
    properties: { package: name, version, release, dependency, need, rule },
  };
}

export function sarifPrinter(version: string, sourceOf?: SourceFinder): Printer {
  const item = listWriter();
  const rules = KINDS.map(({ name }) => {
    const { meaning, example, advice } = KIND_TOPICS[name];
    return {
      id: name,
      shortDescription: { text: meaning },
      fullDescription: { text: `${meaning} ${advice}` },
      help: {
        text: `${meaning}\n\n${example}\n\n${advice}`,
        markdown: `${meaning}\n\n\`\`\`text\n${example}\n\`\`\`\n\n${advice}`,
      },
    };
  });
  const bases = {
    PACKAGEROOT: { description: { text: 'The root of the package that is the analysis target.' } },
  };
  const failures: Diagnostic[] = [];
  let isComplete = true;
  return {
    head: [
      `{ "$schema": "${SCHEMA}", "version": "2.1.0", "runs": [{`,
      `  "tool": ${stringify({ driver: { name: 'reqprov', version, rules } })},`,
      `  "originalUriBaseIds": ${stringify(bases)},`,
      '  "results": [',
    ],
    lines(results) {
      failures.push(...results[0]!.diagnostics.filter(({ failed }) => failed));
      isComplete &&= results.every(({ complete }) => complete);
      return results.flatMap((result) =>
        [...result.problems, ...result.accepted].map((problem, at) =>
          item(stringify(resultOf(problem, result, at >= result.problems.length, sourceOf))),
        ),
      );
    },
    tail(diagnostics) {
      const notes = [...failures, ...diagnostics].map((one) => ({
        level: one.level,
        message: { text: describeDiagnostic(one) },
      }));
      const invocation = {
        executionSuccessful: isComplete && !diagnostics.some(({ failed }) => failed),
        toolExecutionNotifications: notes,
      };
      return ['  ],', `  "invocations": ${stringify([invocation])}`, '}] }'];
    },
  };
}
