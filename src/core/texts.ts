/** What scriptlets and embedded code have in common: they are texts, which methods get as made-up files. */
import type { Step } from '../model/facts.js';
import type { Observed } from '../model/observation.js';
import type { Evidence } from '../model/report.js';
import type { Method } from './job.js';
import { withScratchFolder } from '../system/cleanup.js';

/** Plug-ins need real files, so with any of them `observe` gets a folder. */
export function withFolderFor<T>(
  methods: readonly Method[],
  observe: (folder?: string) => Promise<T>,
): Promise<T> {
  return methods.some(({ origin }) => origin !== 'built-in') ? withScratchFolder(observe) : observe();
}

/** rpm's own generators see only files, and a text has no #! line. */
export function takesText({ name, origin }: Method): boolean {
  return name !== 'shebang' && !origin.endsWith('.attr');
}

/** The same observation, with each of its lines moved to the place that `placeOf` gives. */
export function relocated<T extends Observed>(observation: T, placeOf: (step: Step) => Partial<Evidence>): T {
  const facts = 'facts' in observation ? observation.facts : undefined;
  const ways = facts?.ways?.map((way) => ({
    ...way,
    steps: way.steps?.map((step) => {
      const { file, line } = { ...step, ...placeOf(step) };
      return { file: file!, line };
    }),
  }));
  const place = placeOf({ file: observation.file!, line: observation.line });
  return { ...observation, ...place, ...(ways && { facts: { ...facts, ways } }) };
}
