/** Hands verdicts to the method's output. */
import { FUNCTION_LIST, type FunctionList, readFunctionList } from '../formats/function-list.js';
import type { CommandDetails, Context, Output } from '../method.js';
import { getOrCreate } from '../model/collections.js';
import { DOUBTED } from './knowledge/programs.js';
import { Flag } from './state/values.js';
import type { Verdict } from './verdicts/verdict.js';

const FEATURE_REASONS = new Map([
  [Flag.ignored, 'its failure is both silenced and ignored'],
  [Flag.option, 'only an option, a setting or an environment switch that is off by default leads to it'],
]);

const MANY_FORKS = 4;

interface Place {
  out: Output;
  isListed: boolean;
  folder: string;
  /** The list of the functions that the scripts of its folder may call. */
  functions: FunctionList['functions'] | undefined;
}

export class Reporter {
  private readonly places = new Map<string, Place>();
  private readonly lists = new Map<string, Place['functions']>();

  constructor(private readonly context: Context) {}

  /** `entry` is the script that was being followed. A `tentative` command has a function of its name. */
  report(
    verdict: Verdict,
    entry: string,
    {
      tentative,
      reachedFrom,
      need,
      needReason,
      doubt,
    }: Pick<CommandDetails, 'tentative' | 'reachedFrom' | 'need' | 'needReason' | 'doubt'>,
  ): void {
    const { kind, name, site, weak, explanation } = verdict;
    const feature = weak ? undefined : FEATURE_REASONS.get(verdict.restriction);
    const place = this.placeOf(site.file);
    // What a library needs is needed by the script, when nobody asked about the library itself.
    const isOwn = place.isListed || site.file === entry;
    const out = isOwn ? place.out : this.placeOf(entry).out;
    const chain = isOwn ? site.chain : [`${site.file}:${site.line}`, ...site.chain];
    const details = {
      line: isOwn ? site.line : undefined,
      chain,
      explanation,
      weak,
      probed: verdict.probed,
      tentative,
      need: feature ? ('feature' as const) : weak ? undefined : need,
      needReason: feature ?? needReason,
      doubt: weak || feature ? undefined : (doubt ?? this.doubtOf(verdict)),
      reachedFrom: isOwn ? reachedFrom : undefined,
    };
    if (kind === 'one-of') out.oneOf(verdict.names!, details);
    else if (verdict.mayBeFunction && place.functions?.has(name)) {
      out.capability(`${place.folder}(${name})`, {
        ...details,
        chain: [name],
        explanation: `${FUNCTION_LIST} lists the function`,
      });
    } else if (kind === 'source' && name.includes('/')) {
      out.path(name, { ...details, explanation: explanation ?? 'it is sourced' });
    } else if (kind === 'command' || kind === 'source') out.command(name, details);
    else out.skip(name, kind, details);
  }

  private doubtOf({ kind, name, isMuffled, isUncalled, onlyIf, forks }: Verdict): string | undefined {
    if (DOUBTED.has(name)) return DOUBTED.get(name);
    if (isUncalled) return 'nothing was seen to call its function';
    if (isMuffled) return 'the script silences or ignores its failure';
    if (forks >= MANY_FORKS) return 'it stands deep in branches that few runs take';
    if (kind === 'source' && name.startsWith('/etc/')) {
      return 'a file under /etc may also be made on the machine';
    }
    const other = onlyIf?.find((name) => !this.context.isListed(name));
    return other && `it runs only where ${other} exists`;
  }

  private placeOf(file: string): Place {
    const { context } = this;
    let place = this.places.get(file);
    if (place !== undefined) return place;
    const folder = file.slice(0, file.lastIndexOf('/'));
    const functions = getOrCreate(
      this.lists,
      `${folder}/${FUNCTION_LIST}`,
      (path) => (context.buildroot.open(path) ?? context.host.open(path))?.parse(readFunctionList)?.functions,
    );
    this.places.set(
      file,
      (place = { out: context.about(file), isListed: context.isListed(file), folder, functions }),
    );
    return place;
  }
}
