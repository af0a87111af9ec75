/** What the usual filters make of a short text that is known. Undefined means that it cannot be worked out. */
import { isKnown } from '../state/values.js';

type Filter = (args: readonly string[], lines: readonly string[]) => string[] | undefined;

const MAX_TEXT = 256;
const CLASSES: Record<string, string | undefined> = {
  lower: 'a-z',
  upper: 'A-Z',
  alpha: 'a-zA-Z',
  digit: '0-9',
  alnum: 'a-zA-Z0-9',
  space: ' \t',
  blank: ' \t',
};

const withoutClasses = (text: string): string =>
  text.replace(/\[:(\w+):\]/g, (all, name: string) => CLASSES[name] ?? all);

/** Undefined for a pattern that could take long, or that is no JavaScript one. */
export function regexOf(pattern: string, isExtended: boolean, flags = ''): RegExp | undefined {
  const basic = (text: string): string =>
    text.replace(/\\?[(){}|+?]/g, (token) => (token.length === 2 ? token[1]! : `\\${token}`));
  const source = withoutClasses(isExtended ? pattern : basic(pattern)).replace(/\\[<>]/g, '\\b');
  if (
    !isKnown(source) ||
    /\)[*+{]/.test(source) ||
    source.split(/[*+{]/).length > 4 ||
    source.split(/[?|]/).length > 12
  ) {
    return undefined;
  }
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/** The letters of the options, the values of those that are `valued`, and the operands. */
function parse(
  args: readonly string[],
  valued: string,
): { letters: string; values: Record<string, string | undefined>; operands: string[] } {
  const parsed = { letters: '', values: {} as Record<string, string | undefined>, operands: [] as string[] };
  for (let at = 0; at < args.length; at++) {
    const [, letters, name, value] =
      new RegExp(`^-([^${valued}]*)(?:([${valued}])(.*))?$`, 's').exec(args[at]!) ?? [];
    if (letters === undefined) parsed.operands.push(args[at]!);
    else parsed.letters += letters;
    if (name) parsed.values[name] = name in parsed.values ? undefined : value || args[++at];
  }
  return parsed;
}

const grep: Filter = (args, lines) => {
  const { letters, values, operands } = parse(args, 'em');
  const pattern = 'e' in values ? values.e : operands[0];
  if (pattern === undefined || /[^EFhioqsvwx]/.test(letters)) return undefined;
  const [before, after] = letters.includes('x') ? '^$' : letters.includes('w') ? ['\\b', '\\b'] : ['', ''];
  const inner = regexOf(
    letters.includes('F') ? pattern.replace(/[.*[^$\\]/g, '\\$&') : pattern,
    letters.includes('E'),
  );
  const regex = inner && new RegExp(`${before}(?:${inner.source})${after}`, letters.includes('i') ? 'i' : '');
  const found = regex && lines.filter((line) => regex.test(line) !== letters.includes('v'));
  return letters.includes('q')
    ? found?.map(() => '')
    : letters.includes('o')
      ? found?.map((line) => regex!.exec(line)?.[0] ?? '')
      : found;
};

const tr: Filter = (args, lines) => {
  const { letters, operands } = parse(args, '\0');
  const range = (_: string, low: string, high: string): string =>
    String.fromCharCode(
      ...Array.from({ length: high.charCodeAt(0) - low.charCodeAt(0) + 1 }, (__, i) => low.charCodeAt(0) + i),
    );
  const [from, to] = operands.map((set) =>
    withoutClasses(set)
      .replaceAll('\\n', '\n')
      .replace(/(\w)-(\w)/g, range),
  );
  if (from === undefined || (letters === 'd') !== (to === undefined) || /[^d]/.test(letters)) {
    return undefined;
  }
  return lines.map((line) =>
    line.replace(/./g, (char) =>
      !from.includes(char) ? char : (to?.[from.indexOf(char)] ?? to?.at(-1) ?? ''),
    ),
  );
};

const cut: Filter = (args, lines) => {
  const { letters, values } = parse(args, 'cdf');
  const [, first, dash, last] = /^(\d*)(-?)(\d*)$/.exec(values.f ?? values.c ?? 'none') ?? [];
  if (first === undefined || letters) return undefined;
  const separator = values.f ? (values.d ?? '\t') : '';
  const [start, end] = [Number(first || 1) - 1, dash ? Number(last || Infinity) : Number(first)];
  return lines.map((line) =>
    line.includes(separator) ? line.split(separator).slice(start, end).join(separator) : line,
  );
};

const sed: Filter = (args, lines) => {
  const { letters, values, operands } = parse(args, 'e');
  const script = ('e' in values ? values.e : operands[0]) ?? '';
  const [command, from, to, flags, more] = script.split(script[1] ?? ' ');
  if (to === undefined || flags === undefined || more !== undefined || /[^Enr]/.test(letters)) {
    return undefined;
  }
  if (command === 'y') return tr([from!, to], lines);
  const regex =
    command === 's' && /^[gp]*$/.test(flags) && !/\\\D/.test(to)
      ? regexOf(from!, /[Er]/.test(letters), flags.replace('p', ''))
      : undefined;
  const replacement = to
    .replaceAll('$', '$$$$')
    .replaceAll('&', '$$&')
    .replace(/\\(\d)/g, '$$$1');
  return (
    regex &&
    lines
      .filter((line) => !letters.includes('n') || (flags.includes('p') && line.search(regex) >= 0))
      .map((line) => line.replace(regex, replacement))
  );
};

const awk: Filter = (args, lines) => {
  const { letters, values, operands } = parse(args, 'F');
  const [, pattern = '', lowers, field] =
    /^(?:\/([^/]*)\/)?\s*\{\s*print\s*(tolower\s*\()?\s*\$(\d)\s*\)?;?\s*\}$/.exec(operands[0] ?? '') ?? [];
  const regex =
    field === undefined || letters || (values.F?.length ?? 1) > 1 ? undefined : regexOf(pattern, true);
  const pick = (line: string): string => [line, ...line.split(values.F ?? /\s+/)][Number(field)] ?? '';
  return (
    regex &&
    lines.filter((line) => regex.test(line)).map((line) => (lowers ? pick(line).toLowerCase() : pick(line)))
  );
};

const FILTERS: Record<string, Filter | undefined> = {
  awk,
  cat: (args, lines) => (args.some((arg) => arg.startsWith('-')) ? undefined : [...lines]),
  cut,
  egrep: (args, lines) => grep(['-E', ...args], lines),
  fgrep: (args, lines) => grep(['-F', ...args], lines),
  grep,
  head: (args, lines) => (/^-n?1$/.test(args.join('')) ? lines.slice(0, 1) : undefined),
  sed,
  tr,
};

/** The lines that it prints. `grep -q` gives an empty one for each that it finds. */
export function applyFilter(name: string, args: readonly string[], text: string): string[] | undefined {
  if (text.length > MAX_TEXT || !args.every(isKnown) || !Object.hasOwn(FILTERS, name)) return undefined;
  return FILTERS[name]!(args, text.split('\n'));
}
