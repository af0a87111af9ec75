import type { Diagnostic, Finding, Skipped } from '../model/report.js';
import { asSkipped } from '../model/skipped.js';
import { PackageNeeds } from './needs.js';
import { LEAN_TYPES } from './policy.js';
import type { PackagedFile } from './roles.js';

export interface WeighingOptions {
  policy?: 'strict' | 'lean';
  main?: readonly string[];
  explainsNeeds?: boolean;
  isForCheck?: boolean;
}

/** Applies needs and the policy to the packages of one report. */
export class Weighing {
  private readonly running = new Set<string>();
  private readonly templates = new Set<string>();

  constructor(
    private readonly files: ReadonlyMap<string, PackagedFile>,
    private readonly options: WeighingOptions,
  ) {}

  /** Returns the findings that stay, and adds the others to `skipped`. */
  weigh(
    scope: { name: string | null; owns(path: string): boolean },
    findings: Finding[],
    skipped: Skipped[],
  ): Finding[] {
    const { policy, main = [], explainsNeeds } = this.options;
    const files = [...this.files.values()].filter(({ path }) => scope.owns(path));
    for (const finding of findings) {
      // What only the programs of a sibling package reach is judged as this package's own file.
      if (finding.reachedFrom?.length && !finding.reachedFrom.some(scope.owns)) {
        finding.reachedFrom = undefined;
      }
    }
    const needs = new PackageNeeds(scope.name, files, { findings, skipped }, main);
    needs.running.forEach((path) => this.running.add(path));
    needs.templates.forEach((path) => this.templates.add(path));
    return findings.filter((finding) => {
      if (finding.file !== null && needs.templates.has(finding.file)) {
        return !skipped.push(asSkipped(finding, 'template'));
      }
      const { type } = finding;
      if (type === 'requires' || type === 'recommends' || type === 'suggests') {
        const judgement = needs.judge(finding);
        finding.need = judgement[0];
        if (explainsNeeds) finding.needReason = judgement[1];
        if (this.options.isForCheck) finding.doubt ??= needs.doubtOf(finding);
        if (policy === 'lean') finding.type = LEAN_TYPES[finding.need];
      }
      if (!explainsNeeds && 'needReason' in finding) delete finding.needReason;
      if ('reachedFrom' in finding) delete finding.reachedFrom;
      return true;
    });
  }

  isTemplate(file: string | null): boolean {
    return file !== null && this.templates.has(file);
  }

  /** A fault that only matters when the file runs is a warning where nothing does so. */
  diagnose(diagnostics: readonly Diagnostic[]): Diagnostic[] {
    return diagnostics.flatMap(({ ifRun, ...diagnostic }) => {
      const { file, method } = diagnostic;
      if (method !== null && this.isTemplate(file)) return { ...diagnostic, level: 'warning' };
      const isIdle = ifRun && file !== null && this.files.has(file) && !this.running.has(file);
      return isIdle ? { ...diagnostic, level: 'warning' } : diagnostic;
    });
  }
}
