/** Decides a condition for Python 3 on Linux. Undefined means that it may be either. */

type Verdict = boolean | undefined;

/** Distributions that still get new packages have at least this. */
const OLDEST_MINOR = 9;
const PLATFORM: [RegExp, string][] = [
  [/^(?:sys\.)?platform(?:\.lower\(\))?$|^sys_platform$|^platform\.system\(\)\.lower\(\)$/, 'linux'],
  [/^os[._]name$/, 'posix'],
  [
    /^(?:platform\.)?system\(\)$|^platform_system$|^(?:os|platform)\.uname\(\)(?:\[0\]|\.sysname|\.system)$/,
    'Linux',
  ],
  [/^(?:platform[._])?python_implementation(?:\(\))?$/, 'CPython'],
  [/^implementation_name$|^sys\.implementation\.name$/, 'cpython'],
];
/** Only a name in capitals, or one that asks, speaks of the platform: `mac` is more likely an address. */
const FLAG = /^(?:\w+\.)*_?(?:(?:is|on|IS|ON)_?(\w+)|([A-Z\d_]+)|(py\w+|win32))(?:\(\))?$/;
const NEVER =
  /^(?:TYPE_CHECKING|MYPY|PY(?:THON)?_?2\d?|WIN(?:DOWS|32)?|MAC(?:_?OSX?)?|OSX|DARWIN|JYTHON|PYPY)$/i;
const ALWAYS = /^(?:PY(?:THON)?_?3K?|LINUX|POSIX)$/i;
const LITERALS: Record<string, Verdict> = { False: false, 0: false, True: true, 1: true };
const VERSION = /^(?:(?:sys\.)?version_info(?:\[:\d\]|\[0:\d\]|(\[0\]|\.major))?|python(?:_full)?_version)$/;

const not = (verdict: Verdict): Verdict => (verdict === undefined ? undefined : !verdict);

/** Splits at a word that stands outside brackets and strings. */
function splitAt(text: string, word: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of text.matchAll(/"[^"]*"|[()[\]]|\b(?:and|or)\b/g)) {
    if (token === '(' || token === '[') depth++;
    else if (token === ')' || token === ']') depth--;
    else if (token === word && depth === 0) {
      parts.push(text.slice(start, index));
      start = index + word.length;
    }
  }
  return [...parts, text.slice(start)];
}

function compareVersion(operator: string, wanted: number[], own: readonly number[] | undefined): Verdict {
  const [major, minor] = wanted;
  if (major === undefined) return undefined;
  let order = 3 - major;
  if (order === 0 && minor !== undefined) {
    if (own) order = own[1]! - minor;
    else if (minor < OLDEST_MINOR || (minor === OLDEST_MINOR && /^(?:<|>=)$/.test(operator))) order = 1;
    else return undefined;
  }
  return {
    '<': order < 0,
    '<=': order <= 0,
    '>': order > 0,
    '>=': order >= 0,
    '==': order === 0,
    '!=': order !== 0,
  }[operator];
}

function comparison(text: string, version: readonly number[] | undefined): Verdict {
  const [, left = '', operator = '', right = ''] =
    /^(.+?)\s*(==|!=|<=?|>=?|\.startswith|\snot\s+in\b|\sin\b)\s*(.+)$/.exec(text) ?? [];
  const isMajor = VERSION.exec(left);
  if (isMajor) {
    const wanted = right.match(/\d+/g)?.map(Number) ?? [];
    // A tuple is greater than its own beginning.
    return compareVersion(
      operator,
      wanted.length === 1 && !isMajor[1] && !left.includes(':') ? [wanted[0]!, 0] : wanted,
      version,
    );
  }
  const isSwapped = left.startsWith('"');
  const actual = PLATFORM.find(([pattern]) => pattern.test(isSwapped ? right : left))?.[1];
  const strings = (isSwapped ? left : right).match(/"[^"]*"/g)?.map((quoted) => quoted.slice(1, -1));
  if (actual === undefined || !strings) return undefined;
  const isPart = operator === '.startswith' || (isSwapped && operator.endsWith('in'));
  const holds = strings.some((string) => (isPart ? actual.includes(string) : string === actual));
  return /^[<>]/.test(operator) ? undefined : /!=|not/.test(operator) ? !holds : holds;
}

/** The variables of a file that tell the platform, or are named as if they did. */
export type Flags = Map<string, Verdict>;

function flagOf(name: string): Verdict {
  const word = FLAG.exec(name)?.slice(1).find(Boolean) ?? '';
  return NEVER.test(word) ? false : ALWAYS.test(word) || undefined;
}

export function noteAssignment(flags: Flags, name: string, value: string): void {
  if (/\b(?:platform|version_info|os\.name|uname)\b/.test(value)) {
    flags.set(name, decide(value) ?? flagOf(name));
  } else if (
    flags.has(name) ||
    (flagOf(name) !== undefined &&
      !Object.hasOwn(LITERALS, value) &&
      !/\b(?:sys\.(?!argv)|os\.sep)/.test(value))
  ) {
    flags.set(name, flagOf(value));
  }
}

/** It also reads the markers of PEP 508. `version` is Python's, if it is known. */
export function decide(condition: string, version?: readonly number[], flags?: Flags): Verdict {
  const text = condition.trim();
  if (text.length > 1000) return undefined;
  for (const word of ['or', 'and']) {
    const parts = splitAt(text, word);
    if (parts.length === 1) continue;
    const verdicts = parts.map((part) => decide(part, version, flags));
    const decisive = word === 'or';
    return verdicts.includes(decisive) ? decisive : verdicts.includes(undefined) ? undefined : !decisive;
  }
  if (/^not\b/.test(text)) return not(decide(text.slice(3), version, flags));
  if (text.startsWith('(') && text.endsWith(')')) return decide(text.slice(1, -1), version, flags);
  if (flags?.has(text)) return flags.get(text);
  return Object.hasOwn(LITERALS, text) ? LITERALS[text] : (flagOf(text) ?? comparison(text, version));
}
