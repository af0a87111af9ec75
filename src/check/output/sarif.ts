/** SARIF 2.1.0, as OASIS defines it. */
import { KIND_TOPICS } from '../../explain/problems.js';
import { toBytes } from '../../model/text.js';
import { stringify } from '../../report/json.js';
import { KINDS } from '../problems.js';
import type { CheckedPackage, PackageProblem, ProblemUse } from '../report.js';
import { type Printer, listWriter } from './printer.js';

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
function locationOf({ file, line, source }: ProblemUse): object {
  const region = line
    ? { startLine: line, snippet: source === undefined ? undefined : { text: source } }
    : undefined;
  return {
    physicalLocation: {
      artifactLocation: { uri: uriOf(file!.replace(/^\//, '')), uriBaseId: 'PACKAGEROOT' },
      region,
    },
  };
}

function resultOf(
  { kind, level, dependency, need, uses, reason, fix }: PackageProblem,
  { file, name, version }: CheckedPackage,
): object {
  const artifactLocation = { uri: uriOf(file) };
  const [first = { physicalLocation: { artifactLocation } }, ...others] = uses
    .filter((use) => use.file !== null)
    .map(locationOf);
  const advice = fix.length > 0 ? ` Add: ${fix.join('; ')}` : '';
  return {
    ruleId: kind,
    ruleIndex: KINDS.findIndex((known) => known.name === kind),
    level,
    message: { text: `${name ?? file}: ${kind}${dependency ? ` ${dependency}` : ''}: ${reason}.${advice}` },
    analysisTarget: artifactLocation,
    locations: [first],
    relatedLocations: others.map((location, id) => ({ id, ...location })),
    partialFingerprints: { 'problem/v1': `${name ?? file} ${kind} ${dependency}` },
    properties: { package: name, version, dependency, need },
  };
}

export function sarifPrinter(version: string): Printer {
  const item = listWriter();
  const rules = KINDS.map(({ name }) => ({
    id: name,
    shortDescription: { text: KIND_TOPICS[name].meaning },
  }));
  const bases = {
    PACKAGEROOT: { description: { text: 'The root of the package that is the analysis target.' } },
  };
  return {
    head: [
      `{ "$schema": "${SCHEMA}", "version": "2.1.0", "runs": [{`,
      `  "tool": ${stringify({ driver: { name: 'reqprov', version, rules } })},`,
      `  "originalUriBaseIds": ${stringify(bases)},`,
      '  "results": [',
    ],
    lines: (result) => result.problems.map((problem) => item(stringify(resultOf(problem, result)))),
    tail: () => ['  ]', '}] }'],
  };
}
