/** Gives the sections of a spec, and the scripts that they run, to the methods. */
import type { Step } from '../../model/facts.js';
import type { Observation } from '../../model/observation.js';
import { isHard, ownNeed } from '../../need/rules.js';
import { HOLE, shellQuoted } from '../../model/text.js';
import type { Setup } from '../../pipeline/setup.js';
import { relocated, textFile } from '../../core/batch.js';
import { shellLinesOf } from '../subpackages/spec-scriptlets.js';
import type { BuildSections } from '../spec/build-sections.js';
import { UNEXPANDED } from '../spec/file-list.js';
import type { SpecLine } from '../spec/lines.js';
import { type Method, idOf } from '../../core/job.js';
import { runMethods } from '../../core/run-methods.js';
import type { SourceTree } from './source-tree.js';

const SECTIONS = ['prep', 'conf', 'build', 'install', 'check'];
const SHELL = 'shell.req';

export interface Build {
  specPath: string;
  sections: BuildSections;
  /** Where the sections start. */
  folder: string;
  /** rpm's build folder, above `folder`. */
  top: string;
}

/** The shell method follows shell scripts where they are run. Those in other languages are left to their own methods. */
async function observeOtherScripts(
  { options, target }: Setup,
  tree: SourceTree,
  methods: readonly Method[],
  calls: readonly Observation[],
): Promise<Observation[]> {
  const run = (kind: 'command' | 'path'): Set<string> =>
    new Set(
      calls.flatMap((call) =>
        (call.kind === 'command' || call.kind === 'path') &&
        call.kind === kind &&
        isHard(call) &&
        ownNeed(call.facts) === 'core'
          ? call.name
          : [],
      ),
    );
  const [started, read] = [run('command'), run('path')];
  const observations = await runMethods(['req'], methods, {
    files: tree,
    target,
    log: options.log,
    offers: (method, path) => started.has(path) || (read.has(path) && method.name !== 'shebang'),
  });
  const isOwn = (one: Observation): boolean =>
    one.kind === 'module'
      ? one.modules.some(({ files }) => files.some((file) => tree.hasModule(file)))
      : one.kind === 'capability' && !!one.provider && tree.hasModule(one.provider.file);
  return observations.filter((one) => !isOwn(one));
}

export async function observeBuild(
  setup: Setup,
  tree: SourceTree,
  { specPath, sections, folder, top }: Build,
): Promise<Observation[]> {
  const { methods, target, messages } = setup;
  const scripts = new Map(SECTIONS.map((name) => [`/sbin/.${name}`, sections.linesOf(name)]));
  const start = `set -e; export RPM_BUILD_DIR=${shellQuoted(top)}; cd ${shellQuoted(folder)}`;
  for (const [path, lines] of scripts) {
    const text = [start, ...shellLinesOf(messages, lines, specPath, false)].join('\n');
    tree.listed.add(path);
    tree.add(textFile({ path, interpreter: 'bash' }, text), text);
  }
  const isShell = (method: Method): boolean => idOf(method) === SHELL;
  const calls = await runMethods(['req'], methods.filter(isShell), { files: tree, target });
  const others = await observeOtherScripts(
    setup,
    tree,
    methods.filter((method) => !isShell(method)),
    calls,
  );
  for (const path of tree.autoconfScripts) {
    messages.warn(
      "Autoconf's scripts are not followed, so what this one looks for is not known",
      tree.shownName(path),
    );
  }
  const specLineOf = ({ file, line = 2 }: Step): SpecLine | undefined => {
    const lines = scripts.get(file);
    return lines?.[Math.min(line - 1, lines.length) - 1];
  };
  const placeOf = (step: Step): Step =>
    scripts.has(step.file)
      ? { file: specPath, line: specLineOf(step)?.line }
      : { ...step, file: tree.shownName(step.file) };
  return [...calls, ...others].map((observation) => {
    const { file } = observation;
    if (file === null) return observation;
    if (scripts.has(file) && observation.kind === 'skip' && observation.reason === 'dynamic') {
      const { line, text = '' } = specLineOf({ file, line: observation.line }) ?? {};
      const macro = observation.command!.startsWith('%') && UNEXPANDED.exec(observation.command!)?.[0];
      if (macro) {
        messages.warn(`the macro ${macro} is not defined, so what it runs is not known`, specPath, line);
      } else if (text.includes(HOLE)) {
        messages.warn(
          'what the line runs depends on a command that runs only with --allow-shell',
          specPath,
          line,
        );
      }
    }
    const moved = relocated(observation, placeOf);
    return moved.kind === 'link' ? { ...moved, to: tree.shownName(moved.to) } : moved;
  });
}
